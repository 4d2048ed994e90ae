<?xml version="1.0"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text"/>
  <xsl:template match="units">
    <xsl:for-each select="unit">
      <xsl:sort select="@size" data-type="number"/>
      <xsl:value-of select="concat(@name, ' ', @size, ', ')"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
