<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-outcrop">
    <comment>Outcrop project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="outcrop"/>
    <glob pattern="*.outcrop"/>
  </mime-type>
</mime-info>
