# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Finds upstream sources and unpacks them, once, into the cache.
# Each *_source function prints the path of a tree that nobody may modify.

# unpack NAME PATH: PATH is a tarball or a folder.
unpack() {
	local name=$1 from key tree
	from=$(realpath -e "$2") || die "no $name source at $2"
	key=$(find "$from" -name .git -prune -o -type f -printf '%P %s %T@\n' | sort | digest)
	tree=$CACHE/source/$name-$key
	lock "$tree"
	if [[ ! -d $tree ]]; then
		rm -rf "$tree.part"
		mkdir -p "$tree.part"
		if [[ -d $from ]]; then
			stage "$name: copying $from" rsync -a --exclude=.git "$from/" "$tree.part"
		else
			stage "$name: unpacking $from" \
				tar -xf "$from" -C "$tree.part" --strip-components=1 --no-same-owner
		fi
		mv "$tree.part" "$tree"
	fi
	echo "$tree"
}

linux_source() {
	local tree
	tree=$(unpack linux "${LINUX_SRC:-/usr/src/linux-source-6.12.tar.xz}")
	grep -qsx 'PATCHLEVEL = 12' "$tree/Makefile" ||
		die "${LINUX_SRC:-$tree} is not Linux 6.12.y"
	echo "$tree"
}

# Runs 'apt-get source' in $1 with private lists, so the system needs no deb-src entries.
fetch_qemu() (
	cd "$1" || return
	mkdir -p parts lists/partial
	shopt -s nullglob
	local file
	for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
		grep -qs debian "$file" || continue
		sed -E 's/^Types:.*/Types: deb-src/; /^deb-src /d; s/^deb /deb-src /' "$file" \
			>"parts/${file##*/}"
	done
	local apt=(apt-get -o "Dir::Etc::sourceparts=$PWD/parts" -o "Dir::State::lists=$PWD/lists"
		-o Dir::Etc::sourcelist=/dev/null -o "Dir::Cache=$PWD")
	"${apt[@]}" update || true # One dead third-party entry must not stop the download.
	local version
	version=$("${apt[0]/get/cache}" "${apt[@]:1}" showsrc qemu |
		sed -n 's/^Version: \(1:7\.2[.+].*\)/\1/p' | sort -V | tail -n 1)
	[[ $version ]] || die "apt offers no QEMU 7.2 source; set QEMU_SRC"
	"${apt[@]}" source "qemu=$version"
)

qemu_source() {
	local tree
	if [[ ${QEMU_SRC:-} ]]; then
		tree=$(unpack qemu "$QEMU_SRC")
	else
		# The firmware package has the version of Debian's QEMU source.
		tree=$CACHE/source/qemu-$(dpkg-query -W qemu-system-data | digest)
		lock "$tree"
		if [[ ! -d $tree ]]; then
			rm -rf "$tree.part"
			mkdir -p "$tree.part"
			stage "qemu: fetching Debian's source" fetch_qemu "$tree.part"
			mv "$tree.part"/qemu-7.2*/ "$tree"
			rm -rf "$tree.part"
		fi
	fi
	grep -qs '^7\.2\.' "$tree/VERSION" || die "${QEMU_SRC:-$tree} is not QEMU 7.2.y"
	echo "$tree"
}
