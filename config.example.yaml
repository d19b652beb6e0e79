# yaml-language-server: $schema=config.schema.json
# Copy this to ~/.farhand/config.yaml, then check it with `farhand config check`.
# Every key is described in docs/configuration.md.

peers:
  # Farhand connects as `ssh gpu-1` would, using ~/.ssh/config.
  gpu-1:
    default_paths: [~/project]
    # project_path: ~/Projects
    # relay: [api.anthropic.com] # if it has no internet
    # allowed_users: [telegram:5550001]
    # env:
    #   CUDA_VISIBLE_DEVICES: 0
  # rented:
  #   host: 203.0.113.7
  #   port: 40022
  #   user: root
  #   ssh_key: ~/.ssh/rented.pem
  #   password: ${RENTED_PASSWORD}
  #   proxy_jump: gpu-1

  # The computer that runs Farhand.
  local:
    transport: local

bot:
  telegram:
    token: ${TELEGRAM_TOKEN}
    # Without these lists, nobody has access until they send the code that `farhand head` prints.
    # admin_users: [5550001]
    # allowed_users: [5550002]
    # allowed_chats: [-1005550003]
  # discord:
  #   token: ${DISCORD_TOKEN}
  #   allowed_channels: [1357924680123456789]
  # lark:
  #   app_id: cli_0123456789abcdef
  #   app_secret: ${LARK_SECRET}
  #   domain: feishu
  # slack:
  #   bot_token: ${SLACK_BOT_TOKEN}
  #   app_token: ${SLACK_APP_TOKEN}

default_mode: code

# roles:
#   reviewer: { agent: codex }

# file_forward:
#   enabled: true
#   rules: [{ pattern: "*.png", auto: true }]

# agents:
#   linger: 5m
#   claude:
#     command: ~/.local/bin/claude
#   my-agent: { protocol: acp, command: ~/bin/my-agent, args: [--acp] }

# daemon:
#   install_dir: /scratch/me/farhand
