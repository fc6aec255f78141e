package org.hornbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.cli.Loader.assertQuiet;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No row is dropped, merged or taken for data by mistake without a message. */
class LoadLayoutTest {
  @TempDir Path folder;

  private Loader.Result load(String text, String flags) throws IOException {
    return new Loader(folder).text(text.contains("→") ? "t.tsv" : "t.csv", text, flags);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      a→b~x→'one~two'~y→z               # ['x','one\\ntwo'],['y','z']
      a→b~x→'say ''hi'''~y→'p→q'        # ['x','say \\'hi\\''],['y','p\\tq']
      'a'→'b'~'x'→1~'y'→2               # ['x',1],['y',2]
      a→b~x→'p~q~r~s'                   # ['x','p\\nq\\nr\\ns']
      a→b~pipe→12' long                 # ['pipe','12\\' long']
      a,b~x,'one~two'                   # ['x','one\\ntwo']
      ,score~x,1~y,2                    # ['x',1],['y',2]
      film,year~Total Recall,1990       # ['Total Recall',1990]
      a,b~x,1~y,2~z,3                   # ['x',1],['y',2],['z',3]
      """)
  void readsOrdinaryFilesWithoutAWord(String text, String rows) throws IOException {
    assertQuiet(load(text, ""), rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      Yes,No~No,No~Yes,No~Yes,Yes  # line 3, 'Yes, No', repeats   # --repeated-headers keep # ['No','No'],['Yes','No'],['Yes','Yes']
      a@x.org,Rome~b@x.org,Oslo    # may be data                  # --no-header     # ['a@x.org','Rome'],['b@x.org','Oslo']
      a,b~x,1~A,B~y,2              # line 3, 'A, B', repeats      # --repeated-headers skip # ['x',1],['y',2]
      a~x~a~y                      # line 3, 'a', repeats         # --repeated-headers skip # ['x'],['y']
      item→note~pipe→'Big' one     # line 2 has '\\'Big\\' one'   # --quote none    # ['pipe','\\'Big\\' one']
      a→b~x→'open~y→close'~z→w     # line 2 has '\\'open'         # --quote double  # ['x','open\\ny\\tclose'],['z','w']
      a→b~x→'Big'~y→small          # line 2 has '\\'Big\\''       # --quote none    # ['x','\\'Big\\''],['y','small']
      a,b~x,'open~y,close'~z,w     # closed only on line 3        # --quote none    # ['x','\\'open'],['y','close\\''],['z','w']
      a,b~~x,'open~y,z             # line 3 has 'x,\\'open'       # --quote none    # ['x','\\'open'],['y','z']
      item,mass~,kg~r1,1~r2,20     # line 2 has 'kg'              # --subheader 1   # ['r1',1],['r2',20]
      name~Berg, Anna~Reed, Tom    # line 2, 'Berg, Anna', has 2  # --delimiter tab # ['Berg, Anna'],['Reed, Tom']
      Staff~name, town~Ida, Bern   # line 1, 'Staff', has 1       # --skip 1        # ['Ida','Bern']
      Who,,Place,~a,b,c,d~p,q,r,s  # has no name for column2      # --skip 1        # ['p','q','r','s']
      a,b~x,1~Subtotal,1~y,2~TOTAL:,3 # line 3, 'Subtotal, 1'     # --totals skip   # ['x',1],['y',2]
      a,b~Total,1~Shell,2          # line 2, 'Total, 1'           # --totals keep   # ['Total',1],['Shell',2]
      a,b~x,1~y,2.5~z,4~All,7.5    # line 5, 'All, 7.5', is the sum # --footer 1    # ['x',1.0],['y',2.5],['z',4.0]
      a,b~x,1~y,2~z,3~w,6          # line 5, 'w, 6', is the sum   # --footer 0      # ['x',1],['y',2],['z',3],['w',6]
      a,b~x,1~y,2~(2 rows)         # line 4, '(2 rows)', has 1    # --footer 1      # ['x',1],['y',2]
      a,b~x,1~~Source: us,         # line 4, 'Source: us'         # --footer 1      # ['x',1]
      {'a':'x','b':1}~{'a':'Total','b':1} # line 2, 'Total, 1'    # --totals skip   # ['x',1]
      """)
  void namesTheLineTheTextAndTheFlag(String text, String cause, String flag, String rows)
      throws IOException {
    assertThat(load(text, "").messages()).contains(cause, flag.replace("--footer 1", "--footer"));
    assertQuiet(load(text, flag), rows);
  }

  @Test
  void plainTsvKeepsItsQuotesAndItsRows() throws IOException {
    assertThat(load("item→note~pipe→'Big' one", "").rows()).isEqualTo("['pipe','\\'Big\\' one']");
    String unpaired = "name→said~a→'open~b→close'~c→x";
    String rows = "['a','\\'open'],['b','close\\''],['c','x']";
    assertThat(load(unpaired, "").rows()).isEqualTo(rows);
    assertThat(new Loader(folder).text("t.txt", unpaired, "").rows()).isEqualTo(rows);
  }

  @Test
  void aLineOfOneColumnWithCommasIsNoHeader() throws IOException {
    assertThat(load("name~Berg, Anna~Reed, Tom~Cole, Mia", "").status()).isEqualTo(1);
    assertThat(load("amount~1,5~2,5", "").messages()).contains("--delimiter tab");
    assertThat(load("Staff~name,town~Ida,Bern", "").headers()).isEqualTo("NAME,TOWN");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
      Who,,Sales,~name,town,units,price # NAME,TOWN,UNITS,PRICE
      ,,Sales,~name,town,units,price    # NAME,TOWN,UNITS,PRICE
      Name,Town,Sales,~,,units,price    # NAME,TOWN,UNITS,PRICE
      2025,,2026,~who,n,who,n           # 2025_WHO,2025_N,2026_WHO,2026_N
      """)
  void theSecondOfTwoHeaderRowsNamesTheColumns(String header, String names) throws IOException {
    Loader.Result result = load(header + "~Ida,Bern,9,1.50~Ole,Graz,10,2.25", "");
    assertThat(result.headers()).isEqualTo(names);
    assertThat(result.rows()).isEqualTo("['Ida','Bern',9,1.50],['Ole','Graz',10,2.25]");
    assertThat(result.messages()).contains("line 2", "--skip");
  }
}
