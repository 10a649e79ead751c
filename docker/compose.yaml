# echo "DATABASE_PASSWORD=$(openssl rand -hex 16)" >docker/.env
# docker compose -f docker/compose.yaml up --build
name: eigenserve

x-replica: &replica
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    EIGENSERVE_JOBS: postgresql://eigenserve@database/eigenserve
    PGPASSWORD: ${DATABASE_PASSWORD:?put it in docker/.env}
  depends_on: [database]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  cpus: 2
  mem_limit: 4g
  stop_grace_period: 40s
  restart: unless-stopped

services:
  replica1: *replica
  replica2: *replica
  replica3: *replica
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: eigenserve
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?put it in docker/.env}
    volumes: ["jobs:/var/lib/postgresql/data"]
    restart: unless-stopped
  haproxy:
    image: haproxy:2.6
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    environment:
      BIND: ":8080"
      REPLICA_1: replica1:8080
      REPLICA_2: replica2:8080
      REPLICA_3: replica3:8080
    ports: ["127.0.0.1:8080:8080"]
    depends_on: [replica1, replica2, replica3]
    restart: unless-stopped

volumes:
  jobs: {}
