<?xml version="1.0"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<units>
  <unit name="block" size="6291456"/>
  <unit name="page" size="4096"/>
  <unit name="extent" size="1048576"/>
</units>
