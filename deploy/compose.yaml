# A cluster on one machine; see docs/deployment.md. Published ports are on loopback only.
name: lacuna

x-lacuna: &lacuna
  image: lacuna:0.1.0
  pull_policy: never
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on: [nats]
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
    interval: 10s
    start_period: 30s

x-settings: &settings
  LACUNA_HOST: 0.0.0.0
  LACUNA_PORT: "8080"
  LACUNA_NATS: nats://nats:4222
  LACUNA_NATS_USER: lacuna
  LACUNA_NATS_PASSWORD: ${LACUNA_NATS_PASSWORD:?set it to a random secret}

services:
  nats:
    image: nats:2.14.0-alpine
    command: [--config, /etc/nats/nats.conf]
    restart: unless-stopped
    environment:
      # NATS parses a variable's value, so without the inner quotes a password that starts with a digit is a number.
      NATS_PASSWORD: '"${LACUNA_NATS_PASSWORD:?set it to a random secret}"'
    volumes:
      - ./nats.conf:/etc/nats/nats.conf:ro
      - nats:/data

  coordinator:
    <<: *lacuna
    build: { context: .., dockerfile: deploy/Dockerfile }
    command: [coordinator]
    environment:
      <<: *settings
      LACUNA_TOKEN: ${LACUNA_TOKEN:?set it to a random secret}
    ports: ["127.0.0.1:8080:8080"]

  worker:
    <<: *lacuna
    command: [worker]
    environment: *settings
    stop_grace_period: 5m
    deploy:
      replicas: 2
      resources:
        limits: { cpus: "2", memory: 4G }

  prometheus:
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    profiles: [monitoring]
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      # Anyone who reaches the port may look, and there is no account to guess.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/lacuna.yaml:ro
      - ./grafana/provider.yaml:/etc/grafana/provisioning/dashboards/lacuna.yaml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/lacuna.json:ro
    ports: ["127.0.0.1:3000:3000"]

volumes:
  nats:
  prometheus:
