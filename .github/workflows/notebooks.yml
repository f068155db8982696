name: Notebooks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  kernel:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
      - name: Install JupyterLab and the GoNB kernel, as a user does
        run: |
          sh lab/start.sh --install
          echo "$HOME/.local/share/perspective/jupyter-bin" >>"$GITHUB_PATH"
      - name: Open the tour
        env:
          JUPYTER_TOKEN: test
        run: |
          sh lab/start.sh --no-browser &
          curl --fail --silent --show-error --retry 30 --retry-delay 2 --retry-all-errors --output /dev/null \
            "http://127.0.0.1:8888/api/contents/notebooks/1-tour.ipynb?token=$JUPYTER_TOKEN"
          kill $!
      - name: Run every notebook in the kernel
        run: go test ./notebooks -kernel -timeout 35m
      - name: Export one
        env:
          CHROME: google-chrome
        run: |
          sh lab/export.sh notebooks/3-two-assets.ipynb two-assets.html
          sh lab/export.sh notebooks/3-two-assets.ipynb two-assets.pdf
