# docker compose -f docker/compose.yaml up --build
name: spheremc

services:
  lab:
    image: spheremc-lab
    pull_policy: never
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: lab
      # Both tags move on, and a cached image would miss their fixes.
      pull: true
      args:
        - BASE_IMAGE
        - GO_IMAGE
        - ECHARTS_URL
    # The base's kernel is built for amd64.
    platform: linux/amd64
    # Whoever reaches Jupyter with its token can run code, so it is offered to this computer alone.
    ports:
      - "127.0.0.1:${SPHEREMC_PORT:-8888}:8888"
    # The base lets its user run apt through sudo, which amounts to root.
    security_opt:
      - no-new-privileges:true
    # No volume holds the module, so a rebuilt image always runs its own code.
    volumes:
      - ../notebooks:/spheremc/notebooks
      - ../spheremc-results:/spheremc/spheremc-results
      - settings:/home/jovyan/.jupyter

volumes:
  settings:
