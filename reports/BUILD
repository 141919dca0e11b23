load("//tools/build:rules.bzl", "odobench_proto")

package(default_visibility = ["//:above_modules"])

odobench_proto(name = "scores_proto")

odobench_proto(
    name = "result_proto",
    deps = [
        ":scores_proto",
        "//modules/api:odometry_proto",
    ],
)
