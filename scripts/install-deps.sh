#!/usr/bin/env bash
# Installs the Debian packages that the checks need besides Go.
set -euo pipefail

packages=(make git shellcheck g++ clang-19 qemu-user)
packages+=(bochs bochs-term bochsbios vgabios isolinux syslinux-common xorriso cpio)
python3 -m pip --version &>/dev/null || packages+=(python3-pip)
python3 -c 'import ensurepip' &>/dev/null || packages+=(python3-venv)

as_root() {
	if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

apt_install() {
	as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq -o Acquire::Retries=3 install --no-install-recommends "$@" >/dev/null
}

# Debian starts a daemon as it installs it, unless policy-rc.d forbids that. The tests start
# their own, so these are left disabled too. Any that the machine has are left alone.
install_slurm() {
	local package policy=/usr/sbin/policy-rc.d missing=()
	for package in munge slurmctld slurmd slurm-client; do
		[[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
	done
	((${#missing[@]} > 0)) || return 0
	if [[ ! -e $policy ]]; then
		trap 'as_root rm -f /usr/sbin/policy-rc.d' EXIT
		printf '#!/bin/sh\nexit 101\n' | as_root tee "$policy" >/dev/null
		as_root chmod 755 "$policy"
	fi
	apt_install "${missing[@]}"
	for package in "${missing[@]}"; do
		[[ $package == slurm-client ]] || ! command -v systemctl >/dev/null || as_root systemctl --quiet disable "$package"
	done
}

# Even when all is installed: the emulator's kernel is downloaded by its current name.
as_root apt-get -qq -o Acquire::Retries=3 update
apt_install "${packages[@]}"
install_slurm
