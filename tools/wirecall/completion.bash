# Completion for wirecall. Names come from the network, so they are quoted and never expanded.

_wirecall_offer() {
  local name
  while IFS= read -r name; do
    if [[ $name == "$1"* ]]; then COMPREPLY+=("$(printf %q "$name")"); fi
  done
}

_wirecall() {
  local program=$1 current=$2 words=() domain=() all=() i
  COMPREPLY=()
  # Bash splits its own words at the colons of a scoped name.
  read -ra all <<<"${COMP_LINE:0:COMP_POINT-${#current}}"
  for ((i = 1; i < ${#all[@]}; i++)); do
    case ${all[i]} in
      -d | --domain) domain+=(--domain "${all[++i]}") ;;
      --ros) domain+=(--ros) ;;
      --idl | -I | --mapping | --instance | --timeout | --wait | --type | -n | --count | --size | --rate | --other-domains) ((++i)) ;;
      -*) ;;
      *) words+=("${all[i]}") ;;
    esac
  done

  case $3 in
    --idl | -I) compopt -o default 2>/dev/null; return ;;
    --mapping) _wirecall_offer "$current" < <(printf '%s\n' enhanced basic fastdds ros2); return ;;
  esac
  if [[ $current == -* ]]; then
    _wirecall_offer "$current" < <("$program" "${words[@]:0:1}" --help | grep -oE -- '--[a-z-]+' | sort -u)
    return
  fi
  case ${#words[@]}:${words[0]} in
    0:) _wirecall_offer "$current" < <(printf '%s\n' list describe call ping pong why echo) ;;
    1:list) _wirecall_offer "$current" < <(printf '%s\n' services participants topics) ;;
    1:echo) _wirecall_offer "$current" < <("$program" "${domain[@]}" list topics --quiet 2>/dev/null) ;;
    1:describe | 1:call | 1:ping | 1:why) _wirecall_offer "$current" < <("$program" "${domain[@]}" list --quiet 2>/dev/null) ;;
    2:call) _wirecall_offer "$current" < <("$program" "${domain[@]}" describe --quiet --timeout 1 -- "${words[1]}" 2>/dev/null) ;;
  esac
}

complete -F _wirecall wirecall
