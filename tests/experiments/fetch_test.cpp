#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/socket.h>

#include <map>
#include <mutex>
#include <thread>

#include "base/descriptor.hpp"
#include "base/text.hpp"
#include "experiments/fetch/data_set.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::fetch {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

// A free port on loopback, which refuses connections until somebody listens.
class Port {
 public:
  Port() {
    sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof place;
    auto* any = reinterpret_cast<sockaddr*>(&place);
    if (::bind(socket(), any, size) != 0 || ::getsockname(socket(), any, &size) != 0) {
      throw std::runtime_error("cannot bind to loopback");
    }
    address_ = fmt::format("http://127.0.0.1:{}", ntohs(place.sin_port));
  }

  int socket() const { return socket_.number(); }
  const std::string& address() const { return address_; }

 private:
  Descriptor socket_{::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
  std::string address_;
};

class Server {
 public:
  Server() {
    ::listen(port_.socket(), 8);
    thread_ = std::jthread([this] {
      while (const Descriptor client{::accept4(port_.socket(), nullptr, nullptr, SOCK_CLOEXEC)}) {
        answer(client);
      }
    });
  }
  ~Server() { ::shutdown(port_.socket(), SHUT_RDWR); }

  const std::string& address() const { return port_.address(); }

  void serve(const std::string& path, const std::string& body, std::size_t bytes_withheld = 0) {
    const std::scoped_lock lock(mutex_);
    answers_[path] = fmt::format("HTTP/1.0 200 OK\r\nContent-Length: {}\r\n\r\n{}", body.size(),
                                 body.substr(0, body.size() - bytes_withheld));
  }

  test::Words take_requests() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(requests_, {});
  }

 private:
  void answer(const Descriptor& client) {
    std::string request;
    while (!request.ends_with("\r\n\r\n")) {
      if (client.read_some(request) <= 0) return;
    }
    const std::scoped_lock lock(mutex_);
    const auto found = answers_.find(requests_.emplace_back(split(request, ' ').at(1)));
    client.write_all(found == answers_.end() ? "HTTP/1.0 404 Not Found\r\n\r\n" : found->second);
  }

  Port port_;
  std::mutex mutex_;
  std::map<std::string, std::string> answers_;
  test::Words requests_;
  std::jthread thread_;
};

// The sums are those of "abc" and "hello".
class Fetch : public testing::Test {
 protected:
  Fetch() {
    write_file(folder_ / "toy.toml", text_);
    server_.serve("/v1/one/a.txt", "abc");
  }

  CommandResult oldiron(test::Words words) const {
    words.insert(words.begin(), {"env", "no_proxy=*", "OLDIRON_DATA=data", OLDIRON_COMMAND});
    return run_command(words, Output::capture, folder_.path());
  }

  std::string failure_of(const test::Words& words) const {
    const CommandResult result = oldiron(words);
    EXPECT_EQ(result.status, 2);
    return result.output;
  }

  // "name=contents" for all that is in the folder.
  test::Words stored(const std::string& below = "data/toy") const {
    test::Words files;
    for (const fs::directory_entry& file : fs::directory_iterator(folder_ / below)) {
      files.push_back(file.path().filename().string() + "=" + read_bytes(file));
    }
    std::ranges::sort(files);
    return files;
  }

  ScratchFolder folder_;
  Server server_;
  const std::string text_ = fmt::format(R"(name = "toy"
address = "{}"
commit = "v1"
[[file]]
path = "one/a.txt"
sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
[[file]]
path = "two/b.txt"
sha256 = "2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824"
)",
                                        server_.address());
};

TEST_F(Fetch, DownloadsOnlyWhatIsMissingOrWrong) {
  server_.serve("/v1/two/b.txt", "hello");
  EXPECT_EQ(oldiron({"fetch", "toy.toml"}).status, 0);
  EXPECT_THAT(server_.take_requests(), ElementsAre("/v1/one/a.txt", "/v1/two/b.txt"));
  EXPECT_THAT(oldiron({"fetch", "toy.toml"}).output, HasSubstr("0 downloaded, 2 already right"));
  write_file(folder_ / "data/toy/b.txt", "damaged");
  EXPECT_EQ(oldiron({"fetch", "toy.toml", "--quiet"}).output, "");
  EXPECT_THAT(server_.take_requests(), ElementsAre("/v1/two/b.txt"));
  EXPECT_THAT(stored(), ElementsAre("a.txt=abc", "b.txt=hello"));
}

TEST_F(Fetch, AFailureNamesItsCauseAndKeepsWhatThereIs) {
  make_folder(folder_ / "data/toy");
  write_file(folder_ / "data/toy/b.txt", "old");
  EXPECT_THAT(failure_of({"fetch", "toy.toml"}),
              AllOf(HasSubstr("/v1/two/b.txt: "), HasSubstr("404"), HasSubstr("1 of 2 files")));
  server_.serve("/v1/two/b.txt", "jello");
  EXPECT_THAT(failure_of({"fetch", "toy.toml"}), HasSubstr("wrong SHA-256 sum"));
  server_.serve("/v1/two/b.txt", "hello", 2);
  EXPECT_THAT(failure_of({"fetch", "toy.toml"}), HasSubstr("cut off"));
  const Port closed;
  EXPECT_THAT(failure_of({"fetch", "toy.toml", "--from", closed.address()}),
              HasSubstr("no connection"));
  EXPECT_THAT(stored(), ElementsAre("a.txt=abc", "b.txt=old"));
}

TEST_F(Fetch, AnUnusableFolderIsFoundBeforeAnyRequest) {
  EXPECT_THAT(failure_of({"fetch", "toy.toml", "--data", "toy.toml"}),
              AllOf(HasSubstr("cannot make this folder"), HasSubstr("--data")));
  make_folder(folder_ / "data/toy/b.txt");
  EXPECT_THAT(failure_of({"fetch", "toy.toml"}), HasSubstr("b.txt: cannot write"));
  EXPECT_THAT(server_.take_requests(), testing::IsEmpty());
}

TEST_F(Fetch, AMirrorAndAFolderCanBeNamed) {
  server_.serve("/mirror/one/a.txt", "abc");
  server_.serve("/mirror/two/b.txt", "hello");
  const std::string mirror = server_.address() + "/mirror/";
  EXPECT_EQ(oldiron({"fetch", "toy.toml", "--from", mirror, "--data", "my data"}).status, 0);
  EXPECT_THAT(stored("my data/toy"), ElementsAre("a.txt=abc", "b.txt=hello"));
  EXPECT_FALSE(fs::exists(folder_ / "data"));
}

TEST_F(Fetch, MistakesInADescriptionNameTheirLine) {
  const std::vector<std::array<std::string, 3>> mistakes{
      {"\"toy\"", "\"../toy\"", "toy.toml:1: 'name' cannot be"},
      {"one/a.txt", "one/..", "toy.toml:5: 'path' cannot be"},
      {"ba78", "ba7", "toy.toml:6: 'sha256' must be 64"},
      {"b.txt", "a.txt", "toy.toml:7: two files would be stored as 'a.txt'"},
      {"http://", "", "must begin with one of https://"}};
  for (const auto& [right, wrong, message] : mistakes) {
    std::string text = text_;
    write_file(folder_ / "toy.toml", text.replace(text.find(right), right.size(), wrong));
    EXPECT_THAT(failure_of({"fetch", "toy.toml"}), HasSubstr(message));
  }
  EXPECT_THAT(server_.take_requests(), testing::IsEmpty());
}

TEST_F(Fetch, TheCircuitsArePinnedToACommit) {
  const DataSet set = load_data_set("iscas");
  EXPECT_THAT(set.address, testing::MatchesRegex("https://.*/[0-9a-f]{40}"));
  EXPECT_EQ(set.files.size(), 12);
  EXPECT_THAT(failure_of({"fetch", "iscas", "--from", server_.address()}), HasSubstr("0 of 12"));
  EXPECT_THAT(server_.take_requests(), ElementsAre("/iscas85/bench/c17.bench"));
}

TEST_F(Fetch, DataMayNameTheSetsOwnFolder) {
  make_folder(folder_ / "copy/iscas");
  write_file(folder_ / "copy/iscas/c17.bench", "");
  for (const char* data : {"copy", "copy/iscas", "copy/iscas/"}) {
    EXPECT_THAT(oldiron({"describe", "iscas", "--data", data}).output,
                testing::ContainsRegex("c17.bench +yes"));
  }
  EXPECT_THAT(oldiron({"describe", "iscas"}).output, testing::ContainsRegex("c17.bench +no"));
}

}  // namespace
}  // namespace oldiron::fetch
