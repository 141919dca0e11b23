load("//tools/build:moved.bzl", "former_labels")
load("//tools/build:rules.bzl", "odobench_library", "odobench_test")

package(default_visibility = ["//visibility:public"])

odobench_library(
    name = "targets",
    deps = [
        "//modules/api:odometry_proto",
        "//modules/common:geometry",
    ],
)

odobench_library(name = "solver")

odobench_library(
    name = "mixture_kernel",
    # Highway includes the file once for each instruction set.
    textual_hdrs = ["mixture_kernel.cc"],
    visibility = ["//visibility:private"],
    deps = ["//third_party/highway"],
)

odobench_library(
    name = "mixture",
    deps = [
        ":mixture_kernel",
        ":solver",
        ":targets",
    ],
)

odobench_library(
    name = "step_judge",
    deps = [
        ":targets",
        "//modules/api:odometry_proto",
        "//modules/common:geometry",
        "//modules/common:statistics",
    ],
)

odobench_library(
    name = "scan_to_scan",
    deps = [
        ":step_judge",
        ":targets",
        "//modules/api",
        "//modules/common:geometry",
        "//modules/common:planar_track",
        "//modules/common/drawing",
    ],
)

odobench_test(
    name = "radar_targets_test",
    deps = [
        ":mixture",
        ":scan_to_scan",
        ":solver",
        "//modules/common:geometry",
        "//modules/common/testing:target_scene",
        "//third_party/highway",
    ],
)

odobench_test(
    name = "step_judge_test",
    deps = [
        ":step_judge",
        "//modules/common:geometry",
        "//modules/common/testing:target_scene",
    ],
)

former_labels()
