#!/bin/sh
# Puts this folder's RelDesk in the user's menu and opens .reldesk files with it. With --remove, undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/reldesk.desktop
kind=$data/mime/packages/reldesk.xml

if [ "${1:-}" = --remove ]; then
  rm -f "$entry" "$kind"
else
  mkdir -p "$data/applications" "$data/mime/packages"
  quoted=$(printf %s "$here" | sed 's/[\\"`$]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
  cat >"$entry" <<END
[Desktop Entry]
Type=Application
Name=RelDesk
Comment=Supply reliability of single-line diagrams
Comment[ru]=Надёжность электроснабжения по однолинейной схеме
Exec="$quoted/reldesk" %f
Icon=$here/reldesk.png
Categories=Science;Engineering;
MimeType=application/x-reldesk;
StartupWMClass=RelDesk
END
  cat >"$kind" <<END
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-reldesk">
    <comment>RelDesk project</comment>
    <comment xml:lang="ru">Проект RelDesk</comment>
    <glob pattern="*.reldesk"/>
  </mime-type>
</mime-info>
END
fi
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
