# UNTESTED: this file has never been run. docs/deployment.md has the steps.
# Two nodes on one home and one PostgreSQL. On one machine they survive the loss of a node, not of the machine.
name: crossdock

x-node: &node
  build: { context: .., dockerfile: deploy/Dockerfile }
  environment:
    CROSSDOCK_LEDGER_URL: postgres://crossdock:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD, with only letters and digits}@ledger/crossdock
  # Every node has the home at the same path.
  volumes: ['home:/srv/crossdock']
  networks: [outside, ledger]
  depends_on:
    ledger: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 15s
    start_period: 30s
  restart: unless-stopped
  init: true
  stop_grace_period: 2m
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  ulimits: { core: 0 }

services:
  # The ports are published on loopback. Open them to a load balancer once the console has TLS.
  node-a:
    <<: *node
    ports: ['127.0.0.1:2222:2222', '127.0.0.1:8080:8080']
  node-b:
    <<: *node
    ports: ['127.0.0.1:2223:2222', '127.0.0.1:8081:8080']
  ledger:
    image: postgres:17
    environment:
      POSTGRES_USER: crossdock
      POSTGRES_DB: crossdock
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ['ledger:/var/lib/postgresql/data']
    networks: [ledger]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, crossdock]
      interval: 5s
    restart: unless-stopped

networks:
  outside: {}
  ledger: { internal: true }

volumes:
  home: {}
  ledger: {}
