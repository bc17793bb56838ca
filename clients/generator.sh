# Sourced by the scripts that run OpenAPI Generator.

export JAVA_TOOL_OPTIONS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" # Each run is too short to repay more.

# It has no option to fail on a warning. Those that are let through are about the generator, not the contract.
generate() {
  local log harmless='3\.1 support is still in beta|schema name: null|Ignoring complex example|reserved word'
  log=$("$@" 2>&1) || { echo "$log" >&2 && return 1; }
  ! grep -E '\] (WARN|ERROR) ' <<<"$log" | grep -Ev "$harmless" >&2
}
