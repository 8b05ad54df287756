// The commands. Each returns its exit code, and may throw FileError.
#pragma once

#include "app/options.hpp"

namespace verify::app {

enum class Format { Text, Json, Sarif, Html };

struct Outputs {
  Format format = Format::Text;
  std::string certificate;  ///< paths, which may be empty
  std::string test;
  std::string baseline;
  std::string cache;
};

int verify_files(const std::vector<std::string>& paths, const Options& options, const Outputs& outputs);
int check_certificate(const std::string& path, const std::string& certificate, Options options,
                      const Outputs& outputs);

enum class Form { Hochc, Lifted, FirstOrder, SmtLib };
int emit(const std::string& path, Form form, const Options& options);

struct TestOptions {
  std::string junit;
  std::string cache;
  bool promote = false;
  std::size_t shard = 1;  ///< counts from 1
  std::size_t shards = 1;
  Format format = Format::Text;
};
int run_tests(const std::vector<std::string>& paths, const Options& options, const TestOptions& test_options);

/// Ends when the process `client` does, if that is not 0.
int serve(const Options& options, int client);

int run_command_line(int argc, const char* const* argv);

}  // namespace verify::app
