# A team server. Set the two passwords in the environment or in .env; see docs/operations.md.
name: geodb

services:
  db:
    image: ${GEODB_IMAGE:-postgis/postgis:15-3.5}
    # The image is published for amd64 only; on arm64, Docker Desktop emulates it.
    platform: ${GEODB_PLATFORM:-linux/amd64}
    restart: unless-stopped
    shm_size: 1gb
    command: [postgres, -c, shared_buffers=512MB, -c, work_mem=32MB, -c, max_wal_size=4GB]
    environment:
      POSTGRES_PASSWORD: ${GEODB_ADMIN_PASSWORD:?set a password for the superuser postgres}
      GEODB_OWNER_PASSWORD: ${GEODB_OWNER_PASSWORD:?set a password for the user geodb_owner}
      POSTGRES_INITDB_ARGS: --auth-host=scram-sha-256
    ports:
      - 127.0.0.1:${GEODB_PORT:-5432}:5432
    volumes:
      - database:/var/lib/postgresql/data
      - ./docker/setup.sql:/docker-entrypoint-initdb.d/20_geodb.sql:ro
    healthcheck:
      # Over TCP, which the server opens only once its first set-up is done.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, geodb_owner, -d, geodb]
      interval: 5s
      timeout: 5s
      retries: 12
      start_period: 60s

  geodb:
    build: .
    command: [db, roles]
    depends_on:
      db:
        condition: service_healthy
    environment:
      GEODB_URL: postgresql://geodb_owner@db:5432/geodb
      PGPASSWORD: ${GEODB_OWNER_PASSWORD:?set a password for the user geodb_owner}
    volumes:
      - ${GEODB_FILES:-./data}:/data

volumes:
  database:
