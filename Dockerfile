ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
RUN python3 -m venv /opt/tailgauge
COPY requirements.txt ./
RUN /opt/tailgauge/bin/pip install --no-cache-dir --only-binary numpy,scipy,numba,llvmlite,orjson,pyarrow,python-calamine,cryptography,cffi \
    --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY riskmath riskmath
COPY schemas schemas
COPY service service
COPY examples/requests examples/requests
RUN /opt/tailgauge/bin/pip install --no-cache-dir --no-deps .
# The kernels go into the image, for any user to read. On another kind of processor the service compiles its own.
RUN XDG_CACHE_HOME=/opt/tailgauge/cache /opt/tailgauge/bin/tailgauge compile && chmod -R a+rX /opt/tailgauge/cache

FROM ${BASE}
COPY --from=build /opt/tailgauge /opt/tailgauge
# The service copies the cache to /dev/shm and writes nowhere else, so the root file system can be read-only.
ENV PATH=/opt/tailgauge/bin:$PATH \
    PYTHONDONTWRITEBYTECODE=1 \
    PYTHONUNBUFFERED=1 \
    TAILGAUGE_HOST=0.0.0.0 \
    TAILGAUGE_PORT=8000 \
    XDG_CACHE_HOME=/opt/tailgauge/cache
USER 10001:10001
EXPOSE 8000
ENTRYPOINT ["tailgauge"]
CMD ["serve"]
