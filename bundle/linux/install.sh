#!/bin/sh
# Puts Outcrop in this user's menu, and has it open .outcrop files. With --remove, undoes that.
# The program stays in this folder, so run this again if you move it.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
launcher=$data/applications/outcrop.desktop
file_type=$data/mime/packages/outcrop.xml
icon=$data/icons/hicolor/scalable/apps/outcrop.svg

case ${1:-} in
"")
    install -D -m 644 "$here/desktop/outcrop.desktop" "$launcher"
    install -D -m 644 "$here/desktop/outcrop.xml" "$file_type"
    install -D -m 644 "$here/desktop/outcrop.svg" "$icon"
    # A launcher's command is unescaped twice, and % starts a field.
    program=$(printf '%s' "$here/outcrop" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    case $program in *[!A-Za-z0-9/._-]*) program=\"$program\" ;; esac
    printf 'Exec=%s %%f\n' "$program" >>"$launcher"
    echo "Outcrop is now in your menu."
    ;;
--remove)
    rm -f "$launcher" "$file_type" "$icon"
    echo "Outcrop is no longer in your menu. Delete $here to finish."
    ;;
*)
    echo "Usage: $0 [--remove]" >&2
    exit 2
    ;;
esac

update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
