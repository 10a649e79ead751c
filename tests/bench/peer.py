"""The service that one would write in an afternoon: FastAPI around NumPy."""
import json

import numpy as np
from fastapi import FastAPI, Request, Response

try:
    import orjson
except ImportError:
    orjson = None

app = FastAPI()


@app.post("/json")
async def with_json(request: Request) -> Response:
    w, x = np.linalg.eigh(np.array(json.loads(await request.body())["matrix"]))
    return Response(
        json.dumps({"eigenvalues": w.tolist(), "eigenvectors": x.T.tolist()}), media_type="application/json"
    )


@app.post("/orjson")
async def with_orjson(request: Request) -> Response:
    w, x = np.linalg.eigh(np.array(orjson.loads(await request.body())["matrix"]))
    body = orjson.dumps(
        {"eigenvalues": w, "eigenvectors": np.ascontiguousarray(x.T)}, option=orjson.OPT_SERIALIZE_NUMPY
    )
    return Response(body, media_type="application/json")
