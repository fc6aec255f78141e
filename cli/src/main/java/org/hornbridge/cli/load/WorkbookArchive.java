package org.hornbridge.cli.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.dhatim.fastexcel.reader.CellAddress;
import org.dhatim.fastexcel.reader.CellRangeAddress;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/**
 * Reads from a workbook's ZIP archive what the spreadsheet library ignores: checksums, merged
 * cells, and which formulas have no result.
 */
final class WorkbookArchive implements Closeable {
  /**
   * A sheet's metadata.
   *
   * @param noValue the origin of each cell that has an error or a formula with no result
   * @param stale whether the workbook asks for its formulas to be calculated when it is opened
   */
  record SheetDetails(
      List<CellRangeAddress> merged, Map<CellAddress, Cell.Origin> noValue, boolean stale) {}

  /** Takes each element at its start tag. */
  private interface ElementVisitor {
    void visit(XMLStreamReader element) throws XMLStreamException, IOException;
  }

  private static final String WORKBOOK_TYPE = "/officeDocument";

  private final ZipFile zip;

  WorkbookArchive(Path path) throws IOException {
    this.zip = new ZipFile(path.toFile(), ISO_8859_1);
  }

  /** Describes the archive's format, if it is not a workbook that can be read. */
  Optional<String> otherFormat() throws IOException {
    if (entry("content.xml") != null && entry("mimetype") != null) {
      return Optional.of("an OpenDocument (.ods) file");
    } else if (entry("xl/workbook.bin") != null) {
      return Optional.of("a binary Excel (.xlsb) workbook");
    } else if (entry("_rels/.rels") == null || entry("word/document.xml") != null) {
      return Optional.of("a ZIP archive that holds no Excel workbook");
    }
    return findRelatedPart("", "Type", type -> type.startsWith("http://purl.oclc.org/ooxml/"))
            != null
        ? Optional.of("a Strict Open XML workbook")
        : Optional.empty();
  }

  /**
   * Checks every entry's CRC, because damaged data often decompresses to wrong values without an
   * error.
   */
  void verifyChecksums() throws IOException {
    for (ZipEntry entry : Collections.list(zip.entries())) {
      try (CheckedInputStream bytes =
          new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
        bytes.transferTo(OutputStream.nullOutputStream());
        if (bytes.getChecksum().getValue() != entry.getCrc()) {
          throw new IOException("the checksum of " + entry.getName() + " is wrong");
        }
      }
    }
  }

  /** Whether the workbook has number formats. The library fails if it is asked for absent ones. */
  boolean hasStyles() throws IOException {
    return findRelatedPart(workbook(), "Type", type -> type.endsWith("/styles")) != null;
  }

  SheetDetails details(Sheet sheet) throws IOException {
    String workbook = workbook();
    String strings = findRelatedPart(workbook, "Type", type -> type.endsWith("/sharedStrings"));
    AtomicLong stringCount = new AtomicLong();
    if (strings != null && entry(strings) != null) {
      scan(strings, element -> stringCount.addAndGet(element.getLocalName().equals("si") ? 1 : 0));
    }
    AtomicBoolean stale = new AtomicBoolean();
    scan(
        workbook,
        element -> {
          if (attribute(element, "fullCalcOnLoad").matches("1|true")) {
            stale.set(true);
          }
        });
    SheetDetails details = new SheetDetails(new ArrayList<>(), new HashMap<>(), stale.get());
    scan(
        requireNonNullElse(findRelatedPart(workbook, "Id", sheet.getId()::equals), sheet.getName()),
        element -> {
          if (element.getLocalName().equals("mergeCell")) {
            details.merged().add(CellRangeAddress.valueOf(attribute(element, "ref")));
          } else if (element.getLocalName().equals("c")) {
            scanCell(element, stringCount.get(), details.noValue());
          }
        });
    return details;
  }

  private static void scanCell(
      XMLStreamReader xml, long stringCount, Map<CellAddress, Cell.Origin> noValue)
      throws XMLStreamException, IOException {
    String address = attribute(xml, "r");
    String type = attribute(xml, "t");
    boolean hasFormula = false;
    String value = null;
    while (xml.next() != XMLStreamConstants.END_ELEMENT || !xml.getLocalName().equals("c")) {
      if (xml.isStartElement() && xml.getLocalName().equals("v")) {
        value = xml.getElementText();
      } else if (xml.isStartElement() && xml.getLocalName().equals("f")) {
        hasFormula = true;
      }
    }
    boolean hasValue = value != null && (!value.isEmpty() || type.equals("str"));
    if (type.equals("d")) {
      throw new IOException(
          "cell " + address + " holds its date as ISO text, which is not supported");
    }
    if (type.equals("s") && hasValue && Long.parseLong(value) >= stringCount) {
      throw new IOException("the text of cell " + address + " is missing");
    }
    boolean uncalculated = hasFormula && !hasValue && !type.equals("inlineStr");
    if (uncalculated || (hasFormula && type.equals("e"))) {
      if (address.isEmpty()) {
        throw new IOException("a formula with no result has no address");
      }
      noValue.put(new CellAddress(address), uncalculated ? Cell.Origin.FORMULA : Cell.Origin.ERROR);
    }
  }

  private String workbook() throws IOException {
    return requireNonNullElse(
        findRelatedPart("", "Type", type -> type.endsWith(WORKBOOK_TYPE)), "xl/workbook.xml");
  }

  /** The part that another refers to by a relationship with such an attribute, or null. */
  private @Nullable String findRelatedPart(String part, String attribute, Predicate<String> test)
      throws IOException {
    String folder = part.substring(0, part.lastIndexOf('/') + 1);
    List<String> targets = new ArrayList<>();
    scan(
        folder + "_rels/" + part.substring(folder.length()) + ".rels",
        element -> {
          if (test.test(attribute(element, attribute))) {
            String target = attribute(element, "Target");
            targets.add(target.startsWith("/") ? target.substring(1) : folder + target);
          }
        });
    return targets.isEmpty() ? null : targets.get(0);
  }

  private void scan(String part, ElementVisitor visitor) throws IOException {
    ZipEntry entry = entry(part);
    if (entry == null) {
      throw new IOException(part + " is missing");
    }
    XMLInputFactory factory = XMLInputFactory.newFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    try (InputStream bytes = zip.getInputStream(entry)) {
      XMLStreamReader xml = factory.createXMLStreamReader(bytes);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamConstants.START_ELEMENT) {
          visitor.visit(xml);
        }
      }
    } catch (XMLStreamException e) {
      throw new IOException(part + " is not well-formed XML", e);
    }
  }

  private @Nullable ZipEntry entry(String name) {
    return zip.stream()
        .filter(entry -> entry.getName().equalsIgnoreCase(name))
        .findFirst()
        .orElse(null);
  }

  private static String attribute(XMLStreamReader element, String name) {
    return requireNonNullElse(element.getAttributeValue(null, name), "");
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
