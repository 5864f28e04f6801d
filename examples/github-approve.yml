# Rebuilds every push to main, and approves the pending build only if it is the same bytes.
#
# Put it where a thief of the publishing CI has no access: another repository, with its own protected copy of main.
# The environment "approve", limited to the main branch, holds the variables and the secrets below.
name: Approve

on:
  push:
    branches: [main]

permissions:
  contents: read

# Only the newest push is worth waiting for. An old job that is run again gets another group, or it would cancel that one.
concurrency:
  group: approve-${{ github.run_attempt == '1' && 'push' || github.run_id }}
  cancel-in-progress: true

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

  approve:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    environment: approve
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
          mode: approve
          folder: ${{ runner.temp }}/site
        env:
          SITEMINT_SITE: ${{ vars.SITEMINT_SITE }}
          SITEMINT_RPC_URL: ${{ secrets.SITEMINT_RPC_URL }}
          # A Reviewer. With the address of your watcher in SITEMINT_RELAY, it needs no ether.
          SITEMINT_PRIVATE_KEY: ${{ secrets.SITEMINT_REVIEWER_KEY }}
          SITEMINT_RELAY: ${{ secrets.SITEMINT_RELAY || vars.SITEMINT_RELAY }}
          # Only to show how a build differs.
          SITEMINT_GATEWAY: ${{ vars.SITEMINT_GATEWAY }}
