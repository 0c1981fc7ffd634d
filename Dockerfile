FROM debian:bookworm-slim

# Debian keeps only the latest patch of each package, so pinning these would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates python3 python3-venv \
    && rm -rf /var/lib/apt/lists/* \
    && python3 -m venv /opt/headrace \
    && useradd --uid 10001 --gid 0 --home-dir /data --shell /usr/sbin/nologin headrace \
    && install -d -o 10001 -g 0 -m 0770 /data /kernels

ENV PATH=/opt/headrace/bin:/usr/local/bin:/usr/bin:/bin \
    LANG=C.UTF-8 \
    PYTHONUNBUFFERED=1 \
    HEADRACE_HOME=/data \
    HEADRACE_HOST=0.0.0.0 \
    NUMBA_CACHE_DIR=/kernels

COPY requirements.txt /src/
RUN pip install --no-cache-dir --only-binary :all: --requirement /src/requirements.txt

COPY . /src/
RUN pip install --no-cache-dir --no-deps /src && pip check && rm -rf /src

USER 10001:0
WORKDIR /data

# Compiled for the building processor. numba files its code by processor, so on another kind it
# compiles once more, into the same folder; that is why /kernels is a volume.
RUN HEADRACE_HOME=/tmp/build python -m headrace.app.warmup \
    && rm -rf /tmp/build \
    && chmod -R g=u /kernels

VOLUME ["/data", "/kernels"]
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-m", "headrace.app.health"]
ENTRYPOINT ["headrace"]
CMD ["serve"]
