; For Inno Setup 6.3 or later, after scripts/bundle.py: iscc /DVersion=X.Y bundle\windows\outcrop.iss

[Setup]
AppName=Outcrop
AppVersion={#Version}
DefaultDirName={autopf}\Outcrop
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ChangesAssociations=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
UninstallDisplayIcon={app}\outcrop-window.exe
OutputDir=..\..\dist
OutputBaseFilename=outcrop-{#Version}-setup

[Files]
Source: "..\..\dist\outcrop\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Outcrop"; Filename: "{app}\outcrop-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.outcrop"; ValueType: string; ValueData: "Outcrop.Project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Outcrop.Project"; ValueType: string; ValueData: "Outcrop project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Outcrop.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\outcrop-window.exe,0"
Root: HKA; Subkey: "Software\Classes\Outcrop.Project\shell\open\command"; ValueType: string; ValueData: """{app}\outcrop-window.exe"" ""%1"""
