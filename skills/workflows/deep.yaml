format: 1
description: Scope, research, plan, build and review, with your approval after each step
steps:
  - id: scope
    role: planner
    mode: plan
    prompt: |
      Say in a few lines what the task includes, what it leaves out, and how we will know that it is done.
      Point out anything that is ambiguous. Do not plan the work yet.
  - gate: Is this the right scope?
  - parallel:
      - id: code
        role: researcher
        prompt: Find the code that the task touches, and what calls it. Report briefly, with file names.
      - id: tests
        role: researcher
        prompt: Find how this part of the project is tested, and what is not covered. Report briefly, with file names.
      - id: risks
        role: researcher
        prompt: Find what the task could break, such as stored data, public interfaces or speed. Report briefly.
  - gate: Make a plan based on these findings?
  - id: plan
    role: planner
    mode: plan
    prompt: |
      Read the code that the task touches, and write a plan that can be read on a phone: what will change in which
      files, how it will be tested, and what you are unsure of. Change nothing.
  - gate: Go ahead with this plan?
  - loop: 3
    steps:
      - loop: 3
        steps:
          - id: implement
            prompt: |
              Do the task, following the plan. Add or change tests where they are needed, and never
              weaken one to make it pass.
              Leave your work uncommitted. End with a few lines on what you changed, and on anything you could not do.
          - check: auto
      - gate: Send this to review?
      - review: |
          Does the change do all that the task asks, and nothing else? Look for wrong behaviour, cases that are missed,
          and tests that were weakened or assert nothing. Do not fail it only for style preferences.
  - gate: Accept the work?
