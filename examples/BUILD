filegroup(
    name = "experiments",
    srcs = glob(["experiments/*.txtpb"]),
    visibility = ["//harness:__subpackages__"],
)
