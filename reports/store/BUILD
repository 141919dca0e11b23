load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//:above_modules"])

odobench_library(
    name = "stored_run",
    hdrs = ["stored_run.h"],
    deps = [
        "//reports:result_proto",
        "//reports:scores_proto",
    ],
)

odobench_library(
    name = "result_store",
    srcs = [
        "result_json.cc",
        "result_json.h",
        "result_store.cc",
    ],
    hdrs = ["result_store.h"],
    deps = [
        ":run_id",
        ":stored_run",
        "//datasets/formats/trajectory",
        "//datasets/formats/trajectory:trajectory_text",
        "//datasets/io:file",
        "//modules/api:protobuf_versions",
        "//modules/api:status",
        "//reports/text",
    ],
)

odobench_library(
    name = "merge",
    deps = [":comparability"],
)

odobench_test(
    name = "result_store_test",
    deps = [
        ":result_store",
        "//modules/api:protobuf_versions",
        "//reports/testing:example_runs",
    ],
)

odobench_library(
    name = "comparability",
    deps = [
        ":run_id",
        ":stored_run",
        "//harness/metrics:variant",
    ],
)

odobench_library(
    name = "run_id",
    deps = [
        "//reports:result_proto",
        "//reports/text",
    ],
)

odobench_library(
    name = "revision_files",
    deps = [
        ":map_image",
        ":stored_run",
        "//datasets/formats/trajectory:trajectory_text",
        "//datasets/io:file",
        "//modules/common/cloud:ply_writer",
    ],
)

odobench_library(
    name = "map_image",
    deps = [
        "//datasets/io:png",
        "//modules/api:odometry_proto",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "loop_rows",
    deps = [":stored_run"],
)
