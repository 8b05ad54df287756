// The server's framing: how the bytes are cut into pieces makes no difference to the frames.
#include "app/lsp/framing.hpp"

#include "app/json.hpp"

namespace {

std::vector<std::string> frames_in(std::string_view bytes, std::size_t piece) {
  verify::app::lsp::FrameReader reader;
  std::vector<std::string> frames;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    reader.feed(bytes.substr(at, piece));
    while (const auto frame = reader.next()) frames.push_back(frame->error + frame->body);
  }
  return frames;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::vector<std::string> frames = frames_in({data, size}, size);
  if (frames != frames_in({data, size}, 3)) std::abort();
  for (const std::string& frame : frames) verify::app::parsed(frame);
  return 0;
}
