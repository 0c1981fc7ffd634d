services:
  headrace:
    build: .
    image: headrace
    pull_policy: build
    restart: unless-stopped
    ports:
      # This machine only. Turn sign-in on (docs/deployment.md) before you remove "127.0.0.1:".
      - "127.0.0.1:8501:8501"
    env_file:
      - path: headrace.env
        required: false
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
