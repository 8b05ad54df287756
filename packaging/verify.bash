# Completion of verify for bash.
_verify() {
  local current=${COMP_WORDS[COMP_CWORD]} words=
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --format) words="text json sarif html" ;;
    --engine) words="auto resolution invariants unfolding runs summaries exact finite" ;;
    --to) words="hochc lifted first-order smt2" ;;
    --timeout | --memory | --jobs | --entry | --shard | --clientProcessId) return ;;
    *)
      if [[ $current == -* ]]; then
        words="--timeout --memory --jobs --format --engine --entry --all --invariants --proof --stats
               --api --contracts --overflow --raises --baseline --cache --certificate --emit-test --help --version"
        case ${COMP_WORDS[1]} in
          test) words+=" --junit --promote --shard" ;;
          emit) words+=" --to" ;;
          lsp) words+=" --stdio --clientProcessId" ;;
        esac
      elif ((COMP_CWORD == 1)); then
        mapfile -t COMPREPLY < <(compgen -W "test emit check lsp" -- "$current"; compgen -f -- "$current")
        return
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -o filenames -F _verify verify
