# Reviews each pull request's build against the live build, in the job's summary. It has no key and no secret, so it
# also runs for forks. Fill in the three values at the end.
name: Review

on: pull_request

permissions:
  contents: read

jobs:
  # The build runs other people's code, so it gets a job with no secret in it.
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@93cb6efe18208431cddfb8368fd83d5badbf9bfd # v5.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@2028fbc5c25fe9cf00d9f06a71cc4710d4507903 # v6.0.0
        with:
          node-version: 22
      - run: npm ci
      - run: npm run build
      # An artifact would drop .well-known and empty folders, and so change the CID.
      - run: tar -cf site.tar -C dist .
      - uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: site
          path: site.tar
          retention-days: 1

  review:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@93cb6efe18208431cddfb8368fd83d5badbf9bfd # v5.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@2028fbc5c25fe9cf00d9f06a71cc4710d4507903 # v6.0.0
        with:
          node-version: 22
          package-manager-cache: false
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          name: site
          path: ${{ runner.temp }}
      - run: mkdir "$RUNNER_TEMP/site" && tar -xf "$RUNNER_TEMP/site.tar" -C "$RUNNER_TEMP/site"
      # Name your copy of Sitemint's repository here, and pin it to a commit that you trust.
      - uses: your-org/sitemint@main
        with:
          mode: review
          folder: ${{ runner.temp }}/site
        env:
          # A fork's pull request gets no secrets and no variables, so these stand here. Anyone can read them: use a node
          # that needs no key, and your storage provider's own gateway.
          SITEMINT_SITE: docs.sites.eth
          SITEMINT_RPC_URL: https://rpc.example.org
          SITEMINT_GATEWAY: https://gateway.example.org
