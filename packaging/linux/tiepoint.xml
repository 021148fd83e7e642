<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tiepoint">
    <comment>Tiepoint project</comment>
    <sub-class-of type="text/plain"/>
    <icon name="tiepoint"/>
    <glob pattern="*.tiepoint"/>
  </mime-type>
</mime-info>
