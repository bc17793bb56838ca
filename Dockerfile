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

FROM ${BASE}
COPY --from=build /opt/tailgauge /opt/tailgauge
# The service writes only to /dev/shm, so the root file system can be read-only.
ENV PATH=/opt/tailgauge/bin:$PATH \
    PYTHONDONTWRITEBYTECODE=1 \
    PYTHONUNBUFFERED=1 \
    TAILGAUGE_HOST=0.0.0.0 \
    TAILGAUGE_PORT=8000
USER 10001:10001
EXPOSE 8000
ENTRYPOINT ["tailgauge"]
CMD ["serve"]
