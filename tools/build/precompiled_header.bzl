"""Precompiles system headers with Clang."""

load(":compiler.bzl", "LANGUAGE_FLAGS", "TOOLCHAIN_ATTRS", "compiler_command")

def _precompiled_header_impl(ctx):
    output = ctx.actions.declare_file(ctx.label.name + ".pch")
    libraries = cc_common.merge_cc_infos(cc_infos = [dep[CcInfo] for dep in ctx.attr.deps])
    compiler, flags = compiler_command(ctx, libraries.compilation_context, LANGUAGE_FLAGS)

    # Read from standard input, or the output would name a file in this sandbox.
    ctx.actions.run_shell(
        inputs = ctx.files.srcs,
        outputs = [output],
        command = 'cat {} | "$@"'.format(" ".join([file.path for file in ctx.files.srcs])),
        arguments = [compiler] + flags + [
            "-fpch-instantiate-templates",
            "-Xclang",
            "-fno-pch-timestamp",
            "-xc++-header",
            "-",
            "-o",
            output.path,
        ],
        mnemonic = "PrecompileHeader",
        use_default_shell_env = True,
    )
    own = CcInfo(compilation_context = cc_common.create_compilation_context(headers = depset([output])))
    return [DefaultInfo(files = depset([output])), cc_common.merge_cc_infos(cc_infos = [own, libraries])]

precompiled_header = rule(
    _precompiled_header_impl,
    attrs = dict(
        TOOLCHAIN_ATTRS,
        srcs = attr.label_list(allow_files = [".h"]),
        deps = attr.label_list(providers = [CcInfo]),
    ),
    fragments = ["cpp"],
)
