name: ci

on:
  push:
    branches: [main]

jobs:
  build:
    runs-on: ubuntu-22.04  # the oldest glibc that we support
    env:
      CI: 'true'
