name: Sitemint
description: Publishes a built folder to a Sitemint site, approves a pending build by rebuilding it, or reviews a change.

inputs:
  mode:
    description: publish, approve or review.
    required: true
  folder:
    description: The built site.
    required: true
  flags:
    description: More flags for the command, with spaces between, such as --strict, or --check in review.
    default: ""
  wait:
    description: How long approve waits for the pending build.
    default: 30m
  token:
    description: Fetches the repository's history, to tell whether this job's commit is still the newest.
    default: ${{ github.token }}
  checkout:
    description: The path of the checkout that the folder was built from. Needed only if the job has several.
    default: ""

outputs:
  outcome:
    description: As in the command's JSON, such as sent or unchanged. A review gives reviewed, and an outdated approve job superseded.
    value: ${{ steps.run.outputs.outcome }}
  cid:
    description: The folder's CID.
    value: ${{ steps.run.outputs.cid }}
  version:
    description: The build that was published or approved.
    value: ${{ steps.run.outputs.version }}
  status:
    description: After publish, live, pending or superseded.
    value: ${{ steps.run.outputs.status }}
  high:
    description: After review, the number of high findings.
    value: ${{ steps.run.outputs.high }}
  findings:
    description: After review, the first 100 findings as JSON. It holds the build's text, so pass it on through env only.
    value: ${{ steps.run.outputs.findings }}

runs:
  using: composite
  steps:
    - name: Install the runtime dependencies
      shell: bash
      # From the lock file of this ref, with no install script and none of Sitemint's secrets.
      # TypeScript is a dependency's optional peer, so leaving out the development ones is not enough.
      run: |
        cd "$GITHUB_ACTION_PATH"
        unset "${!SITEMINT_@}"
        npm ci --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund
    - name: Run Sitemint
      id: run
      shell: bash
      # A cancellation signals only the step's own process, so Node takes the place of the shell.
      run: exec node "$GITHUB_ACTION_PATH/action/index.js"
      env:
        ACTION_MODE: ${{ inputs.mode }}
        ACTION_FOLDER: ${{ inputs.folder }}
        ACTION_FLAGS: ${{ inputs.flags }}
        ACTION_WAIT: ${{ inputs.wait }}
        ACTION_TOKEN: ${{ inputs.token }}
        ACTION_CHECKOUT: ${{ inputs.checkout }}
