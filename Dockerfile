# JupyterLab with the GoNB kernel, opened on the tour, for amd64 or arm64:
#
#   docker build -t perspective . && docker run --rm -it -p 127.0.0.1:8888:8888 perspective
#
# Open the address with 127.0.0.1 that it prints. Edits end with the container: to keep files
# or bring your own, add -v "$PWD":/notebooks/perspective/host, and a cell finds them in ../host.
FROM docker.io/library/golang:1.26-bookworm

RUN apt-get update && \
    apt-get install --yes --no-install-recommends pandoc python3-venv && \
    rm -rf /var/lib/apt/lists/* && \
    useradd --create-home --uid 1000 reader && \
    install -d -o reader -g reader /notebooks/perspective
USER reader
WORKDIR /notebooks/perspective
COPY --chown=reader:reader . .

# Running a notebook fills Go's caches with what the kernel asks for. Running another
# without the proxy shows that the image needs no network.
RUN sh lab/start.sh --install && \
    PATH=$PATH:$HOME/.local/share/perspective/jupyter-bin && \
    jupyter nbconvert --to notebook --execute --stdout notebooks/starter.ipynb > /dev/null && \
    GOPROXY=off jupyter nbconvert --to notebook --execute --stdout notebooks/9-your-own-variant.ipynb > /dev/null

# The container's own localhost cannot be reached from outside. Jupyter still asks for its token.
EXPOSE 8888
CMD ["sh", "lab/start.sh", "--ip=0.0.0.0", "--no-browser"]
