#!/usr/bin/env bash
# Tells Bazel the commit, which every result records.
if [[ -e .git ]] && commit=$(git describe --always --dirty --abbrev=12 --exclude='*' 2>/dev/null); then
  echo "STABLE_COMMIT $commit"
fi
