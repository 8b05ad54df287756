#compdef verify
_arguments \
  '--timeout[wall time for each file]:seconds' \
  '--memory[cap on memory]:megabytes' \
  '--jobs[workers that run at once]:number' \
  '--format[the form of the report]:format:(text json sarif html)' \
  '--engine[one engine alone]:engine:(auto resolution invariants unfolding runs summaries exact finite)' \
  '--entry[the function that runs start from]:name' \
  '--api[ask whether any client can make the library fail]' \
  '--contracts[check the Gospel comments]' \
  '--overflow[let integers wrap at 63 bits]' \
  '--raises[list the exceptions that can leave each exported value]' \
  '--baseline[do not count what an earlier JSON report holds]:report:_files' \
  '--all[give every check its status]' \
  '--invariants[print the invariants of a proof]' \
  '--proof[print the refutation]' \
  '--stats[print the time of each phase]' \
  '--certificate[save the proof or refutation]:file:_files' \
  '--emit-test[save the counterexample as a program]:file:_files' \
  '--to[for emit, the form]:form:(hochc lifted first-order smt2)' \
  '--junit[for test, write JUnit XML]:file:_files' \
  '--promote[for test, rewrite expectations]' \
  '--shard[for test, run one part]:I/N' \
  '--cache[keep evidence between runs]:folder:_directories' \
  '--stdio[for lsp, changes nothing]' \
  '--clientProcessId[for lsp, end when this process does]:process:_pids' \
  '--help[print the usage]' \
  '--version[print the version]' \
  '1: :{_alternative "commands:command:(test emit check lsp)" "files:file:_files"}' \
  '*:file:_files'
