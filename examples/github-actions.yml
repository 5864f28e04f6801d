# Publishes every push to main. Copy it to .github/workflows/publish.yml.
#
# `npm run build` writes the site to dist. The environment "publish", limited to the main branch, holds the variables
# and the secrets below. Give the storage that you use, and leave the rest unset.
name: Publish

on:
  push:
    branches: [main]

permissions:
  contents: read

# Builds go out in order, and none is cut off between its upload and its transaction.
concurrency:
  group: publish
  cancel-in-progress: false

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

  publish:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    environment: publish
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
          mode: publish
          folder: ${{ runner.temp }}/site
        env:
          SITEMINT_SITE: ${{ vars.SITEMINT_SITE }}
          SITEMINT_RPC_URL: ${{ secrets.SITEMINT_RPC_URL }}
          # A Publisher. With the address of your watcher in SITEMINT_RELAY, it needs no ether.
          SITEMINT_PRIVATE_KEY: ${{ secrets.SITEMINT_PRIVATE_KEY }}
          SITEMINT_RELAY: ${{ secrets.SITEMINT_RELAY || vars.SITEMINT_RELAY }}
          SITEMINT_PROVIDER: ${{ vars.SITEMINT_PROVIDER }}
          SITEMINT_FILEBASE_TOKEN: ${{ secrets.SITEMINT_FILEBASE_TOKEN }}
          SITEMINT_KUBO: ${{ secrets.SITEMINT_KUBO }}
          SITEMINT_KUBO_TOKEN: ${{ secrets.SITEMINT_KUBO_TOKEN }}
