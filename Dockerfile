# Any Debian-like image with Python 3.11 to 3.15 and venv will do.
ARG BASE=python:3.13-slim-trixie

FROM ${BASE} AS build
WORKDIR /src
# pip stays out of the environment that is copied into the image.
RUN python3 -m venv /opt/pip && python3 -m venv --without-pip /opt/wormdash
COPY requirements.txt .
RUN /opt/pip/bin/pip --python /opt/wormdash install --no-cache-dir --only-binary :all: \
    -r requirements.txt
COPY pyproject.toml README.md ./
COPY assets assets
COPY wormdash wormdash
RUN /opt/pip/bin/pip --python /opt/wormdash install --no-cache-dir --no-deps .

FROM ${BASE}
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin wormdash \
    && install -d -o wormdash -g wormdash /cache
COPY --from=build /opt/wormdash /opt/wormdash
# The kernel is compiled at the first start, for the processor that will run it.
ENV PATH=/opt/wormdash/bin:$PATH \
    WORMDASH_CACHE_DIR=/cache \
    NUMBA_CACHE_DIR=/cache/numba
USER 10001
VOLUME /cache
EXPOSE 8050
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "from urllib.request import *; build_opener(ProxyHandler({})).open('http://127.0.0.1:8050/healthz', timeout=4)"]
CMD ["wormdash", "serve", "--host", "0.0.0.0", "--port", "8050"]
