package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes an .xlsx file from the XML of its sheets, as ECMA-376 lays one out. */
final class Workbook {
  private static final String MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
  private static final String RELATIONSHIPS =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  private static final String TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.";

  private final Map<String, String> sheets = new LinkedHashMap<>();
  private final List<String> formats = new ArrayList<>();
  private final List<String> strings = new ArrayList<>();
  private String properties = "";

  /** A cell with a shared string. */
  String text(String text) {
    strings.add(text);
    return "<c t='s'><v>" + (strings.size() - 1) + "</v></c>";
  }

  /** A cell with a number, in a format that is given by its code or, if built in, by its id. */
  String number(String value, String format) {
    formats.add(format);
    return "<c s='" + formats.size() + "'><v>" + value + "</v></c>";
  }

  static String number(String value) {
    return "<c><v>" + value + "</v></c>";
  }

  /** The sheet data of rows of cells, which are given their addresses. */
  static String rows(String... rows) {
    StringBuilder xml = new StringBuilder("<sheetData>");
    for (int i = 0; i < rows.length; i++) {
      int line = i + 1;
      AtomicLong column = new AtomicLong('A');
      String cells =
          Pattern.compile("<c\\b")
              .matcher(rows[i])
              .replaceAll(tag -> "<c r='" + (char) column.getAndIncrement() + line + "'");
      xml.append("<row r='" + line + "'>" + cells + "</row>");
    }
    return xml + "</sheetData>";
  }

  Workbook sheet(String name, String xml) {
    sheets.put(name, xml);
    return this;
  }

  Workbook properties(String xml) {
    properties = xml;
    return this;
  }

  Path write(Path file) throws IOException {
    Map<String, String> parts = new LinkedHashMap<>();
    StringBuilder listed = new StringBuilder();
    StringBuilder links = new StringBuilder(link("strings", "sharedStrings", "sharedStrings.xml"));
    String types = override("workbook", "sheet.main") + override("sharedStrings", "sharedStrings");
    sheets.forEach(
        (name, xml) -> {
          String id = "sheet" + parts.size();
          String state = name.startsWith("Hidden") ? "hidden" : "visible";
          listed.append("<sheet name='%s' state='%s' r:id='%s'/>".formatted(name, state, id));
          links.append(link(id, "worksheet", id + ".xml"));
          parts.put("xl/" + id + ".xml", element("worksheet", xml));
        });
    if (!formats.isEmpty()) {
      links.append(link("styles", "styles", "styles.xml"));
      types += override("styles", "styles");
      parts.put("xl/styles.xml", styles());
    }
    parts.put("[Content_Types].xml", "<Types>" + types + "</Types>");
    parts.put(
        "_rels/.rels",
        "<Relationships>" + link("book", "officeDocument", "xl/workbook.xml") + "</Relationships>");
    parts.put("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
    parts.put(
        "xl/workbook.xml", element("workbook", properties + "<sheets>" + listed + "</sheets>"));
    parts.put(
        "xl/sharedStrings.xml",
        element(
            "sst",
            strings.stream().map(text -> "<si><t>" + text + "</t></si>").collect(joining())));
    return zip(file, parts);
  }

  /** Writes an archive without compression, so that a test can find its text and damage it. */
  static Path zip(Path file, Map<String, String> parts) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.setLevel(0);
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
    }
    return file;
  }

  private String styles() {
    StringBuilder custom = new StringBuilder();
    StringBuilder styles = new StringBuilder("<xf numFmtId='0'/>");
    for (int i = 0; i < formats.size(); i++) {
      String id = formats.get(i);
      if (!id.matches("[1-9]\\d?")) {
        id = Integer.toString(164 + i);
        custom.append("<numFmt numFmtId='%s' formatCode='%s'/>".formatted(id, formats.get(i)));
      }
      styles.append("<xf numFmtId='" + id + "'/>");
    }
    return element(
        "styleSheet", "<numFmts>" + custom + "</numFmts><cellXfs>" + styles + "</cellXfs>");
  }

  private static String element(String name, String content) {
    return "<%s xmlns='%s' xmlns:r='%s'>%s</%1$s>".formatted(name, MAIN, RELATIONSHIPS, content);
  }

  private static String link(String id, String type, String target) {
    return "<Relationship Id='%s' Type='%s/%s' Target='%s'/>"
        .formatted(id, RELATIONSHIPS, type, target);
  }

  private static String override(String part, String type) {
    return "<Override PartName='/xl/%s.xml' ContentType='%s%s+xml'/>".formatted(part, TYPE, type);
  }
}
