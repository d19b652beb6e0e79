format: 1
description: Build, check and review, without a plan
steps:
  - loop: 2
    steps:
      - id: implement
        prompt: |
          Do the task. Add or change tests where they are needed, and never weaken one to make it pass.
          Leave your work uncommitted. End with a few lines on what you changed, and on anything you could not do.
      - check: auto
      - review: |
          Does the change do all that the task asks, and nothing else? Look for wrong behaviour, cases that are missed,
          and tests that were weakened or assert nothing. Do not fail it only for style preferences.
