# From the top of the repository:  docker build -f docker/Dockerfile -t eigenserve .
ARG BASE=debian:12-slim

FROM ${BASE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends make
WORKDIR /src
COPY . .
RUN make deps all && docker/collect-runtime build/eigenserve /runtime

# The binary and its libraries, without a shell or a package manager. It writes only its job store.
FROM scratch
COPY --from=build /runtime /
ENV EIGENSERVE_HOST=0.0.0.0 OPENBLAS_NUM_THREADS=1 PATH=/usr/bin STATE_DIRECTORY=/var/lib/eigenserve
USER 65532:65532
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s CMD ["/usr/bin/eigenserve", "health"]
ENTRYPOINT ["/usr/bin/eigenserve"]
