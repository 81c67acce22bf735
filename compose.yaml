services:
  wormdash:
    build: .
    ports:
      # There are no accounts, so by default only this machine can connect. See docs/deploy.md.
      - "${WORMDASH_PUBLISH:-127.0.0.1:8050}:8050"
    environment:
      - WORMDASH_URL_PREFIX
      - WORMDASH_CACHE_MB
      - WORMDASH_REDIS_URL
      - WORMDASH_WORKERS
      - WORMDASH_THREADS
      # Paths in the container, where only /cache is writable. A bare name would unset the image's.
      - WORMDASH_CACHE_DIR=${WORMDASH_CACHE_DIR:-/cache}
      - NUMBA_CACHE_DIR=${NUMBA_CACHE_DIR:-/cache/numba}
    volumes:
      - cache:/cache
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    logging:
      driver: local  # rotates, unlike the default

volumes:
  cache:
