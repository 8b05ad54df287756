#include <malloc.h>

#include "app/commands.hpp"
#include "app/jobs/process.hpp"

int main(int argc, char** argv) {
  // Z3 frees and allocates large blocks at each check, and giving them back costs page faults.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  return verify::app::on_large_stack([&] { return verify::app::run_command_line(argc, argv); });
}
