# Two images, described in docs/docker.md. Build from the repository's root.
#
#   lab  JupyterLab with the Go kernel, the module and its notebooks (the default)
#   cli  the spheremc command alone

ARG BASE_IMAGE=docker.io/janpfeifer/gonb_jupyterlab:latest
# Its version is go.mod's.
ARG GO_IMAGE=docker.io/library/golang:1.26

FROM ${GO_IMAGE} AS go

# The base's own Go may be too old. It goes first, because two versions do not mix.
FROM ${BASE_IMAGE} AS base
USER root
RUN rm -rf /usr/local/go
COPY --from=go /usr/local/go /usr/local/go
ENV GOROOT=/usr/local/go PATH=/usr/local/go/bin:$PATH

# The address and the hash are those of figure/internal/echarts/library.go.
FROM base AS echarts
ARG ECHARTS_URL=https://cdn.jsdelivr.net/npm/echarts@5.6.0/dist/echarts.min.js
USER root
WORKDIR /echarts
RUN curl --fail --silent --show-error --location --output echarts.min.js "$ECHARTS_URL" \
 && if [ "sha384-$(openssl dgst -sha384 -binary echarts.min.js | openssl base64 -A)" != \
         sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss ]; then \
        echo "$ECHARTS_URL is not the pinned ECharts: its hash differs" >&2; exit 1; \
    fi

# Parting the notebooks from the code means that editing one recompiles nothing.
FROM base AS source
USER root
COPY . /source/module
RUN chmod -R a+rX,go-w /source && mv /source/module/notebooks /source/notebooks

FROM base AS module
ARG GOPROXY
USER ${NB_USER}
WORKDIR /spheremc
COPY --from=source /source/module/go.mod /source/module/go.sum ./
RUN go mod download
COPY --from=source /source/module ./
RUN CGO_ENABLED=0 go install ./cmd/spheremc
USER root
RUN mv "$GOPATH/bin/spheremc" /usr/local/bin/ && mkdir -p /skeleton/tmp /skeleton/work && chmod 1777 /skeleton/*

FROM scratch AS cli
COPY --from=module /skeleton /
COPY --from=module /usr/local/bin/spheremc /usr/local/bin/
COPY --from=module /spheremc/LICENSE /usr/local/share/spheremc/
COPY --from=echarts /echarts /usr/local/share/spheremc/static
ENV PATH=/usr/local/bin SPHEREMC_ECHARTS=/usr/local/share/spheremc/static/echarts.min.js
USER 65534:65534
WORKDIR /work
ENTRYPOINT ["spheremc"]

FROM module AS lab
ARG GOPROXY
COPY --from=echarts /echarts /usr/local/share/spheremc/static
# Only the two folders that outlive the container are writable, so no work is saved where it would be lost.
RUN chown root:root /spheremc \
 && install -d -o "$NB_USER" -g "$NB_GID" notebooks spheremc-results "$HOME/.jupyter" \
 && ln -s /spheremc/docker/profile.sh /etc/profile.d/spheremc.sh \
 && mkdir -p /usr/local/etc/jupyter \
 && ln -s /spheremc/docker/jupyter_server_config.py /usr/local/etc/jupyter/
USER ${NB_USER}
RUN bash docker/fill-cache.sh
USER root
COPY --from=source --chown=${NB_UID}:${NB_GID} /source/notebooks /spheremc/notebooks
# The base's entry script starts Jupyter in this folder, as NB_USER.
ENV NOTEBOOKS=/spheremc
ENTRYPOINT ["tini", "-g", "--", "bash", "/spheremc/docker/entrypoint.sh"]
