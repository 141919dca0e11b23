load("//tools/build:rules.bzl", "odobench_library")

package(default_visibility = ["//:above_modules"])

exports_files(["VERSION"])

# tools/build/workspace_status.sh supplies the commit.
genrule(
    name = "build_stamp",
    srcs = ["VERSION"],
    outs = ["build_stamp.cc"],
    cmd = """
commit=$$(sed -n 's/^STABLE_COMMIT //p' bazel-out/stable-status.txt)
cat >$@ <<END
namespace odobench {
extern const char* const kVersion = "$$(cat $<)";
extern const char* const kCommit = "$${commit:-unknown}";
}
END
""",
    stamp = True,
)

odobench_library(
    name = "provenance",
    srcs = [
        "build_stamp.cc",
        "provenance.cc",
    ],
    hdrs = ["provenance.h"],
    deps = [
        "//harness/process:usage",
        "//reports:result_proto",
    ],
)
