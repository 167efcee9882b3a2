"""The limits on specs and sets (docs/reference/limits.md). They may only rise, so that stored sets open."""

MAX_CASES = 20_000
MAX_SPEC_MEGABYTES = 2
MAX_SET_MEGABYTES = 128
MAX_NAME = 200
MAX_DESCRIPTION = 10_000
