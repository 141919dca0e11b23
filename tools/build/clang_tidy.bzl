"""Runs clang-tidy as cached build actions: bazel build --config=tidy //..."""

load(":compiler.bzl", "TOOLCHAIN_ATTRS", "compiler_command")

# With C++20 modules on, clang-tidy 16 preprocesses every header a second time,
# which is most of its work. The precompiled headers differ in that option alone.
_WITHOUT_MODULES = ["-Xclang", "-fno-cxx-modules", "-Xclang", "-fno-validate-pch"]

def _clang_tidy_impl(target, ctx):
    if ctx.rule.kind not in ["cc_binary", "cc_library", "cc_test"]:
        return []
    compilation_context = target[CcInfo].compilation_context
    copts = [flag.replace("$(BINDIR)", ctx.bin_dir.path) for flag in ctx.rule.attr.copts if flag != "-Werror"]
    _, flags = compiler_command(ctx, compilation_context, copts)
    stamps = []
    for source in ctx.rule.files.srcs:
        if not source.is_source or source.extension != "cc":
            continue
        stamp = ctx.actions.declare_file("_tidy/{}/{}.ok".format(ctx.label.name, source.short_path))
        ctx.actions.run_shell(
            inputs = depset([source, ctx.file._config, ctx.file._plugin], transitive = [compilation_context.headers]),
            outputs = [stamp],
            command = 'log=$(clang-tidy-16 "$@" 2>&1) && touch {} || {{ echo "$log"; exit 1; }}'.format(stamp.path),
            arguments = [
                "--quiet",
                "--load=" + ctx.file._plugin.path,
                "--config-file=" + ctx.file._config.path,
                source.path,
                "--",
            ] + flags + _WITHOUT_MODULES,
            mnemonic = "ClangTidy",
            progress_message = "Linting " + source.short_path,
            use_default_shell_env = True,
        )
        stamps.append(stamp)
    return [OutputGroupInfo(clang_tidy = depset(stamps))]

clang_tidy = aspect(
    _clang_tidy_impl,
    attrs = dict(
        TOOLCHAIN_ATTRS,
        _config = attr.label(default = "//:.clang-tidy", allow_single_file = True),
        _plugin = attr.label(default = "//tools/build:own_code_only_check.so", allow_single_file = True),
    ),
    fragments = ["cpp"],
)
