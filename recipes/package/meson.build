# SPDX-License-Identifier: GPL-2.0-or-later
# What `meson install` installs, beside the flash library.

private_folder = custom_target('private-folder', output: 'handset',
  command: [files('private-folder.sh'), '@OUTPUT@', agent, program, flash_library, plugins],
  depends: upstream_builds, env: recipe_environment, build_always_stale: true,
  install: true, install_dir: 'lib')
manual_page = custom_target('manual-page', output: 'handset.1', input: 'handset.1.in',
  command: [files('manual-page.sh'), '@INPUT@', program], capture: true,
  install: true, install_dir: get_option('mandir') / 'man1')
alias_target('installed', private_folder, manual_page)

foreach name : ['bundle-janitor', 'bundle-launcher']
  executable(name, name + '.c', link_args: ['-static', '-s'], override_options: apart,
    build_by_default: false)
endforeach

install_data('launcher.sh', rename: 'handset', install_dir: 'bin', install_mode: 'rwxr-xr-x')
install_data('completion.sh', rename: 'handset',
  install_dir: get_option('datadir') / 'bash-completion/completions')

documents = get_option('datadir') / 'doc/handset'
install_subdir(checkout / 'docs', install_dir: documents)
install_data(checkout / 'README.md', checkout / 'LICENSE', 'flash-example.c',
  rename: ['README.md', 'copyright', 'flash-example.c'], install_dir: documents)
