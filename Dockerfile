FROM python:3.11-slim

WORKDIR /src
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home --uid 10001 torusflow

USER 10001
WORKDIR /home/torusflow
# Compile the search now, so that no user waits for it.
ENV NUMBA_CACHE_DIR=/home/torusflow/numba
RUN python -c "from torusflow.solver import warm_up; assert warm_up()"

EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050, timeout=5); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
# Flags after the image's name are added to these.
ENTRYPOINT ["torusflow", "serve", "--host", "0.0.0.0", "--no-browser", "--workers", "2"]
