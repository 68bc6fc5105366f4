# From the root of a clone:  docker build -f containers/Dockerfile -t gls-airr:0.1.0 .
ARG BASE=python:3.12-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY gls_airr gls_airr
COPY tools tools
RUN python3 -m venv /opt/gls-airr \
    && /opt/gls-airr/bin/pip install --no-cache-dir . \
    && /opt/gls-airr/bin/pip uninstall --yes pip

FROM ${BASE}
LABEL org.opencontainers.image.title="gls-airr" \
      org.opencontainers.image.description="Find the germline V alleles, known and novel, in a B cell receptor repertoire" \
      org.opencontainers.image.version="0.1.0" \
      org.opencontainers.image.licenses="MIT AND CC0-1.0 AND CC-BY-4.0" \
      org.opencontainers.image.authors="The gls-airr developers"
COPY --from=build /opt/gls-airr /opt/gls-airr
# Links, not PATH: a login shell or a cluster's container runtime may reset PATH.
RUN ln -s $(grep -l gls_airr_tools /opt/gls-airr/bin/*) /usr/local/bin/ \
    && useradd --uid 1000 --no-create-home gls-airr \
    && install -d -m 1777 /data
# A user chosen with --user has no home in which Matplotlib could keep its list of fonts.
ENV MPLCONFIGDIR=/tmp/matplotlib
USER 1000
WORKDIR /data
# No entry point, since Galaxy passes a whole shell command.
CMD ["gls-airr", "--help"]
