load("//tools/build:rules.bzl", "odobench_binary", "odobench_library")
load(":library_test.bzl", "library_test")

package(default_visibility = ["//harness:__subpackages__"])

odobench_library(
    name = "declared_options",
    deps = ["//modules/api"],
)

odobench_library(
    name = "missing_rings",
    deps = [
        "//datasets/formats/cloud:rings",
        "//modules/api",
    ],
)

odobench_binary(
    name = "odobench/_core.abi3.so",
    srcs = [
        "binding.h",
        "core.cc",
        "hosts.cc",
        "packets.cc",
        "replay.cc",
    ],
    additional_linker_inputs = ["exports.lds"],
    copts = ["-O1"],
    linkopts = ["-Wl,--version-script=$(location exports.lds)"],
    linkshared = True,
    deps = [
        ":declared_options",
        ":missing_rings",
        "//datasets",
        "//datasets/folder:truth_file",
        "//datasets/formats/bag",
        "//datasets/rosbag:bag_trajectory",
        "//datasets/rosbag:survey",
        "//harness/cli:command_line",
        "//harness/cli:optional_parts",
        "//harness/commands",
        "//modules",
        "//third_party/nanobind",
    ],
)

# The Python package, but for the program that the wheel puts into its bin/.
filegroup(
    name = "package",
    srcs = glob([
        "odobench/**/*.py",
        "odobench/**/*.pyi",
        "odobench/py.typed",
    ]) + [":odobench/_core.abi3.so"],
    visibility = ["//visibility:public"],
)

genrule(
    name = "program",
    srcs = ["//harness"],
    outs = ["odobench/bin/odobench"],
    cmd = "cp $< $@",
    executable = True,
)

filegroup(
    name = "testing",
    srcs = ["testing.py"],
)

library_test(
    name = "library_test",
    data = [":testing"],
)

library_test(
    name = "classes_test",
    size = "large",
    data = [
        ":testing",
        "//:README.md",
        "//harness/external:python",
    ],
)

library_test(
    name = "notebook_test",
    data = ["//examples:own_method.ipynb"],
)

library_test(name = "peers_test")

library_test(
    name = "packets_test",
    data = ["//datasets/testing:python"],
)

library_test(name = "view_test")
