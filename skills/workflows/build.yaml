format: 1
description: Plan, wait for your approval, then build, check and review until it passes
steps:
  - id: plan
    role: planner
    mode: plan
    prompt: |
      Read the code that the task touches, and write a plan that can be read on a phone: what will change in which
      files, how it will be tested, and what you are unsure of. Change nothing.
  - gate: Go ahead with this plan?
  - loop: 3
    steps:
      - id: implement
        prompt: |
          Do the task, following the plan. Add or change tests where they are needed, and never weaken one to make it pass.
          Leave your work uncommitted. End with a few lines on what you changed, and on anything you could not do.
      - check: auto
      - review: |
          Does the change do all that the task asks, and nothing else? Look for wrong behaviour, cases that are missed,
          and tests that were weakened or assert nothing. Do not fail it only for style preferences.
