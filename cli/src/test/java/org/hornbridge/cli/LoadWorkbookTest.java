package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.cli.Loader.assertQuiet;
import static org.hornbridge.cli.Workbook.number;
import static org.hornbridge.cli.Workbook.rows;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadWorkbookTest {
  private static final String BLANK = "<c/>";
  private final Workbook book = new Workbook();
  @TempDir Path folder;

  private Path file() throws IOException {
    return book.write(folder.resolve("book.xlsx"));
  }

  private Loader.Result load(String flags) throws IOException {
    return new Loader(folder).file(file(), flags);
  }

  private void column(String... cells) {
    book.sheet(
        "Data",
        rows(Stream.concat(Stream.of(book.text("v")), Stream.of(cells)).toArray(String[]::new)));
  }

  @Test
  void readsTypedCells() throws IOException {
    book.sheet(
        "Data",
        rows(
            book.text("name") + book.text("n") + book.text("ok") + book.text("code"),
            book.text("Ida") + number("2") + "<c t='b'><v>1</v></c>" + book.text("007"),
            "",
            "<c t='inlineStr'><is><t>a_x000D_b_x005F_x0041_</t></is></c>"
                + BLANK
                + "<c t='b'><v>0</v></c>"
                + book.text("120")));
    assertThat(load("").headers()).isEqualTo("NAME,N,OK,CODE");
    assertQuiet(load(""), "['Ida',2,true,'007'],['a\\rb_x0041_',null,false,'120']");
  }

  /** The days are those of ECMA-376, part 1, section 18.17.4, or are counted from them. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      1.1000000000000001  | General             | false | 1.1
      0.30000000000000004 | General             | false | 0.30000000000000004
      9007199254740993    | 1                   | false | 9007199254740993
      1E-3                | 0.00E+00            | false | 0.001
      0.125               | 10                  | false | 0.125
      12                  | [Red]0 "days"\\h    | false | 12
      1234                | 00000               | false | '01234'
      1                   | 14                  | false | '1900-01-01'
      59                  | 14                  | false | '1900-02-28'
      61                  | 14                  | false | '1900-03-01'
      3687                | [$-409]d\\-mmm\\-yy | false | '1910-02-03'
      2958465             | 31                  | false | '9999-12-31'
      0                   | 14                  | true  | '1904-01-01'
      2225                | YYYY-MM-DD          | true  | '1910-02-03'
      3687.4207638888888  | 22                  | false | '1910-02-03 10:05:54'
      3687.75             | 14                  | false | '1910-02-03 18:00:00'
      3687                | 22                  | false | '1910-02-03 00:00:00'
      0.4207638888888889  | h:mm:ss AM/PM       | true  | '10:05:54'
      1.5                 | 46                  | false | '36:00:00'
      """)
  void readsANumberAsItsFormatShowsIt(
      String value, String format, boolean from1904, String expected) throws IOException {
    book.properties("<workbookPr date1904='" + from1904 + "'/>");
    column(book.number(value, format));
    assertQuiet(load(""), "[" + expected + "]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "60", "-5", "3000000"})
  void reportsADayThatDoesNotExist(String day) throws IOException {
    column(book.number(day, "14"));
    assertThat(load("").messages()).contains("cell A2", "no day " + day, "--null");
  }

  @Test
  void textThatLooksLikeANumberStaysText() throws IOException {
    column(book.text("9"), number("10"));
    assertThat(load("").rows()).isEqualTo("['9'],['10']");
    assertThat(load("").messages()).contains("row 2 has '9'", "--number v");
    assertQuiet(load("--number v"), "[9],[10]");
  }

  @Test
  void readsTheSavedResultsOfFormulas() throws IOException {
    book.sheet(
        "Data",
        rows(
            book.text("n") + book.text("s") + book.text("b"),
            "<c><f t='shared' ref='A2:A3' si='0'>ROW(A2)</f><v>2</v></c><c t='str'><f>T(1)</f><v></v></c><c t='b'><f>1=1</f><v>1</v></c>",
            "<c><f t='shared' si='0'/><v>3</v></c><c t='str'><f>CHAR(120)</f><v>x</v></c>"));
    assertQuiet(load(""), "[2,null,true],[3,'x',null]");
  }

  @Test
  void reportsCellsThatHaveNoValue() throws IOException {
    column(
        number("1"),
        "<c t='e'><f>1/0</f><v>#DIV/0!</v></c>",
        "<c t='e'><v>#N/A</v></c>",
        "<c><f>A2*2</f><v/></c>");
    Loader.Result result = load("");
    assertThat(result.rows()).isEqualTo("[1],[null],[null],[null]");
    assertThat(result.messages())
        .contains("row 3 has '#DIV/0!'", "--null '#N/A'", "row 5 has '=A2*2'");
    assertQuiet(load("--null #DIV/0! --null #N/A --footer 1"), "[1],[null],[null]");
  }

  @Test
  void doubtsAResultThatWasNeverCalculated() throws IOException {
    column("<c><f>1+1</f><v>0</v></c>");
    book.properties("<calcPr fullCalcOnLoad='1'/>");
    assertThat(load("").messages()).contains("cell A2", "=1+1");
  }

  @Test
  void findsATableBelowATitleAndReportsItsMergedCells() throws IOException {
    book.sheet(
        "Data",
        rows(
                BLANK + book.text("Sales"),
                "",
                BLANK + book.text("region") + book.text("n"),
                BLANK + book.text("North") + number("1"),
                BLANK + BLANK + number("2"),
                BLANK + BLANK + number("5"))
            + "<mergeCells><mergeCell ref='B1:C1'/><mergeCell ref='B4:B5'/></mergeCells>");
    assertThat(load("").headers()).isEqualTo("REGION,N");
    assertThat(load("").messages()).contains("'Sales' on row 1", "B4:B5", "--merged all");
    assertQuiet(load("--skip 2 --merged all"), "['North',1],['North',2],[null,5]");
    assertQuiet(load("--skip 2 --merged first"), "['North',1],[null,2],[null,5]");
  }

  @Test
  void aHeaderMayLeaveItsFirstColumnUnnamed() throws IOException {
    book.sheet(
        "Data",
        rows(BLANK + book.text("n"), book.text("x") + number("1"), book.text("y") + number("2")));
    assertQuiet(load(""), "['x',1],['y',2]");
  }

  @Test
  void choosesAmongSheets() throws IOException {
    book.sheet("Empty", rows())
        .sheet("Hidden", rows(book.text("v"), number("1")))
        .sheet("Spring", rows(book.text("v"), number("2")))
        .sheet("Autumn", rows(book.text("v"), number("3")));
    assertThat(load("").rows()).isEqualTo("[2]");
    assertThat(load("").messages()).contains("and not 'Hidden', 'Autumn'", "--sheet");
    assertQuiet(load("--sheet autumn"), "[3]");
    assertQuiet(load("--sheet 2"), "[1]");
    assertQuiet(load("--sheet t=Autumn --sheet Spring --load u=" + file()), "[3]");
    assertThat(load("--sheet Winter").messages()).contains("no sheet 'Winter'", "'Spring'");
  }

  @Test
  void damageIsRefusedOrChangesNothing() throws IOException {
    column(book.number("1234", "2"), number("5678"));
    byte[] whole = Files.readAllBytes(file());
    Random random = new Random(15);
    for (int i = 0; i < 60; i++) {
      byte[] bytes =
          i % 6 == 0 ? Arrays.copyOf(whole, 4 + random.nextInt(whole.length - 4)) : whole.clone();
      bytes[
              i == 1
                  ? new String(whole, ISO_8859_1).indexOf("5678")
                  : random.nextInt(bytes.length)] ^=
          1;
      Loader.Result result =
          new Loader(folder).file(Files.write(folder.resolve("bad.xlsx"), bytes), "");
      if (result.status() == 0) {
        assertQuiet(result, "[1234],[5678]");
      } else {
        assertThat(result.messages()).startsWith("error: ").hasLineCount(1);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <c t='s'><v>99</v></c>          | the text of cell A2 is missing
      <c t='d'><v>2024-01-31</v></c>  | cell A2 holds its date as ISO text
      <c><v>x</v></c>                 | damaged
      <c><v>1E+999</v></c>            | damaged
      <c><v>1</c>                     | not well-formed
      """)
  void refusesACellThatItCannotRead(String cell, String message) throws IOException {
    column(cell);
    assertThat(load("").status()).isEqualTo(1);
    assertThat(load("").messages()).contains("Excel", message);
  }

  @Test
  void refusesOtherFormatsByName() throws IOException {
    Path file = folder.resolve("book.xls");
    Loader loader = new Loader(folder);
    Files.write(file, HexFormat.of().parseHex("d0cf11e0a1b11ae10000"));
    assertThat(loader.file(file, "").messages()).contains("old .xls format").hasLineCount(1);
    Workbook.zip(file, Map.of("mimetype", "", "content.xml", ""));
    assertThat(loader.file(file, "").messages()).contains("(.ods)").hasLineCount(1);
    Workbook.zip(file, Map.of("xl/workbook.bin", ""));
    assertThat(loader.file(file, "").messages()).contains("(.xlsb)");
    Workbook.zip(file, Map.of("t.csv", "a,b"));
    assertThat(loader.file(file, "").messages()).contains("ZIP archive");
    Files.writeString(file, "<html><table></table></html>");
    assertThat(loader.file(file, "").messages()).contains("HTML");
  }
}
