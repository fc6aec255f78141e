package org.hornbridge.cli;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.cli.Loader.assertQuiet;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each value is read as it is meant, or draws a message with its line, its text and a flag. */
class LoadValuesTest {
  @TempDir Path folder;

  private Loader.Result load(String text, String flags) throws IOException {
    return new Loader(folder).text("t.csv", text, flags);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      host,addr~web,192.168.100.200~db,172.217.160.142 # ['web','192.168.100.200'],['db','172.217.160.142']
      addr,v~192.168.100.200,1.234~172.217.160.142,2.5 # ['192.168.100.200',1.234],['172.217.160.142',2.500]
      addr~10.0.0.1~192.168.100.200~172.217.160.142    # ['10.0.0.1'],['192.168.100.200'],['172.217.160.142']
      name,id~a,9007199254740993~b,1E+3                # ['a',9007199254740993],['b',1000]
      v~0.12345678901234567891~1e-2                    # [0.12345678901234567891],[0.01000000000000000000]
      v~1.000000000000000056e-01~2.5E+0                # [0.1],[2.5]
      name,day~a,4 Mar 2023~b,15 Apr 2024              # ['a','2023-03-04'],['b','2024-04-15']
      day~'March 4th, 2023'~04-APR-2024~1. Mai 2020    # ['2023-03-04'],['2024-04-04'],['2020-05-01']
      at~1/31/2024 12:05 AM~2/1/2024 1:30:15 pm        # ['2024-01-31 00:05:00'],['2024-02-01 13:30:15']
      at~12:00 PM~9 a.m.                               # ['12:00:00'],['09:00:00']
      at~'Mon, 04 Mar 2024 10:00:00 GMT'               # ['2024-03-04 10:00:00+00']
      at~09:30~14:05                                   # ['09:30'],['14:05']
      zip~02134~90210~10001                            # ['02134'],['90210'],['10001']
      phone~+4930123456~+14155551234~0301234567        # ['+4930123456'],['+14155551234'],['0301234567']
      n~'1,234,567'~'345,678'~12                       # [1234567],[345678],[12]
      n;m~1.234,5;7~2,25;8                             # [1234.50,7],[2.25,8]
      price~1.50~2.25~10.00                            # [1.50],[2.25],[10.00]
      lat~11.920~11.75~-3.5                            # [11.920],[11.750],[-3.500]
      n~1’234.5~2                                      # [1234.5],[2.0]
      seat~1A~2B~12C                                   # ['1A'],['2B'],['12C']
      title~1984~Emma~Dune~Ulysses                     # ['1984'],['Emma'],['Dune'],['Ulysses']
      salary~46053~51000                               # [46053],[51000]
      {'id':9007199254740993}~{'id':1e3}               # [9007199254740993],[1000]
      {'id':123456789012345678901}~{'id':1}            # [123456789012345678901],[1]
      {'v':0.0000001}~{'v':2}                          # [0.0000001],[2.0000000]
      {'day':'4 Mar 2023','zip':'02134'}               # ['2023-03-04','02134']
      {'v':[1.10,{'a':1e400}]}                         # ['[1.10,{\\'a\\':1e400}]']
      """)
  void readsWhatIsPlainWithoutAWord(String text, String rows) throws IOException {
    assertQuiet(load(text, ""), rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      name,cost~a,$9.00~b,$10.00   # line 2 has '$9.00'        # --text cost      # ['a','$9.00'],['b','$10.00']
      name,cost~a,$9.00~b,$10.00   # read as 9.00              # --number cost    # ['a',9.00],['b',10.00]
      a;v~x;1.234 €~y;-5 €         # read as 1234              # --text v         # ['x','1.234 €'],['y','-5 €']
      v~$9~€10                     # line 3 has '€10'          # --text v         # ['$9'],['€10']
      v~12.5%~7%                   # read as 0.125             # --number v       # [0.125],[0.070]
      v~12%~7                      # line 3 has '7'            # --text v         # ['12%'],['7']
      v~9 kg~10 kg                 # line 2 has '9 kg'         # --number v       # [9],[10]
      v~USD 9~USD 10               # line 2 has 'USD 9'        # --number v       # [9],[10]
      v~3~(4.50)~2-                # line 3 has '(4.50)'       # --number v       # [3.00],[-4.50],[-2.00]
      v~+5~-3~10                   # line 2 has '+5'           # --number v       # [5],[-3],[10]
      v~9~1200~007                 # line 4 has '007'          # --number v       # [9],[1200],[7]
      v~5~12345678901234567890     # more than 18 digits       # --number v       # [5],[12345678901234567890]
      v~１２~3                     # line 2 has '１２'         # --number v       # [12],[3]
      a;v~x;1 234,5~y;2            # line 2 has '1 234,5'      # --number v       # ['x',1234.5],['y',2.0]
      v~'101,102,103'~'204,205'    # line 2 has '101,102,103'  # --text v         # ['101,102,103'],['204,205']
      v~'101,102,103'~'204,205'    # may be a list             # --number v       # [101102103],[204205]
      v,w~'101,102',1.5            # read as 101102            # --text v         # ['101,102',1.5]
      v,w~'101,102',x              # line 2 has '101,102'      # --text v         # ['101,102','x']
      v~'1,2'~'3,4'                # read as 1.2               # --text v         # ['1,2'],['3,4']
      v~1.100.200~2.300.400        # read as 1100200           # --text v         # ['1.100.200'],['2.300.400']
      pkg,version~a,1.10~b,1.1     # line 3 has '1.1'          # --text version   # ['a','1.10'],['b','1.1']
      v~3.9~2.7~3.10               # line 4 has '3.10'         # --text v         # ['3.9'],['2.7'],['3.10']
      version~1.10~2.3             # line 2 has '1.10'         # --number version # [1.10],[2.30]
      name,score~r0,n/a~r1,1~r2,2  # the column score is text, because line 2 has 'n/a' # --null n/a # ['r0',null],['r1',1],['r2',2]
      v~1~n/a                      # line 3 has 'n/a'          # --null n/a       # [1],[null]
      v~NA~NA~NA~4                 # line 2 has 'NA'           # --null NA        # [null],[null],[null],[4]
      v~open~open~open~4~5         # line 2 has 'open'         # --null open      # [null],[null],[null],[4],[5]
      v~true~?~false               # line 3 has '?'            # --text v         # ['true'],['?'],['false']
      v~2024-02-28~2024-02-30      # line 3 has '2024-02-30'   # --text v         # ['2024-02-28'],['2024-02-30']
      v~2024-01-31~13/02/2024      # line 3 has '13/02/2024'   # --date v         # ['2024-01-31'],['2024-02-13']
      v~31-Jan-24~1-Feb-99         # with no century           # --date v         # ['2024-01-31'],['1999-02-01']
      v~Mar 2023~Apr 2024          # with no day               # --date v         # ['2023-03-01'],['2024-04-01']
      v~9:05~14:30                 # line 2 has '9:05'         # --date v         # ['09:05:00'],['14:30:00']
      due_date~36526~45351         # line 2 has '36526'        # --date due_date  # ['2000-01-01'],['2024-02-29']
      v~2024-01-31T10:00Z~2024-01-31T10:00 # line 3 has        # --text v         # ['2024-01-31T10:00Z'],['2024-01-31T10:00']
      v~Ko\u0308ln                 # line 2 has                # --normalize      # ['Köln']
      v~Ida\u00A0Berg              # a no-break space          # --normalize      # ['Ida Berg']
      {'v':'n/a'}~{'v':2}          # line 1 has 'n/a'          # --null n/a       # [null],[2]
      {'v':1.5}~{'v':NaN}          # line 2 has 'NaN'          # --null NaN       # [1.5],[null]
      {'v':'9'}~{'v':10}           # line 1 has '9'            # --number v       # [9],[10]
      {'v':'$9.00'}~{'v':'$10.00'} # line 1 has '$9.00'        # --number v       # [9.00],[10.00]
      {'v':1.10}~{'v':1.1}         # line 1 has '1.10'         # --text v         # ['1.10'],['1.1']
      {'v':'01/02/2024'}           # line 1 has '01/02/2024'   # --dates dmy      # ['2024-02-01']
      {'v':' a'}                   # a space at one end        # --normalize      # ['a']
      """)
  void namesTheLineTheValueAndTheFlag(String text, String cause, String flag, String rows)
      throws IOException {
    assertThat(load(text, "").messages()).contains(cause, flag);
    assertQuiet(load(text, flag), rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      v~1~x                 # --number v      # 1 # cannot be read as numbers, because line 3 has 'x'
      v~$1~€2               # --number v      # 1 # line 2 has '$1' and line 3 has '€2'
      v~2024-01-31~soon     # --date v        # 1 # cannot be read as dates, because line 3 has 'soon'
      v~1~2.5               # --decimal comma # 0 # line 3 has '2.5', which does not agree with --decimal
      v~01/31/2024          # --dates dmy     # 0 # line 2 has '01/31/2024', which does not agree with --dates
      v~192.168.100.200     # --decimal comma # 0 # which is read as 192168100200
      v~1                   # --text w        # 0 # --text w names no column
      v~1                   # --text v --date V # 2 # only one of
      """)
  void reportsAFlagThatDoesNotFit(String text, String flags, int status, String message)
      throws IOException {
    Loader.Result result = load(text, flags);
    assertThat(result.messages()).contains(message);
    assertThat(result.status()).isEqualTo(status);
  }

  @Test
  void aJsonNumberHasNoDecimalComma() throws IOException {
    assertQuiet(load("{'v':1.234}", "--decimal comma"), "[1.234]");
  }

  @Test
  void findsAGapInAnyRowOfALongFile() throws IOException {
    assertThat(load("v~" + "n/a~".repeat(3000) + "1", "").messages()).contains("line 2 has 'n/a'");
    assertThat(load("v~" + "1~".repeat(3000) + "lost", "").messages())
        .contains("line 3002 has 'lost'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      VARCHAR      # v~$9.00~1.10              # ['$9.00'],['1.10']     #
      INT          # v~007~12                  # [7],[12]               #
      BIGINT       # v~'101,102,103'           # [101102103]            #
      DOUBLE       # v~0.1~NaN                 # [0.1],['NaN']          #
      TIME         # v~14:30~09:05             # ['14:30:00'],['09:05:00'] #
      DATE         # v~2024-01-31 00:00        # ['2024-01-31']         #
      INT          # v~1.5E+0                  #                        # line 2 has '1.5E+0', which would be rounded
      INT          # {'v':'1.5'}               #                        # line 1 has '1.5', which would be rounded
      INT          # v~1~n/a                   #                        # --null n/a
      DOUBLE       # v~9007199254740993        # [9.007199254740992E15] # does not hold exactly
      REAL         # v~16777217                # [1.6777216E7]          # does not hold exactly
      BOOLEAN      # v~1~2                     # [true],[true]          # line 3 has '2'
      DATE         # v~2024-01-31 10:30        # ['2024-01-31']         # does not hold exactly
      TIMESTAMP    # v~2024-01-31 10:30+02:00  # ['2024-01-31 08:30:00'] # does not hold exactly
      TIMESTAMP(0) # v~2024-01-31 10:30:00.25  # ['2024-01-31 10:30:00'] # does not hold exactly
      """)
  void reportsWhatAnExistingColumnCannotHold(String type, String text, String rows, String message)
      throws IOException {
    String url = "--db=jdbc:datalog:h2:" + folder.resolve("db");
    Console.run(
        "run", url, Files.writeString(folder.resolve("t.sql"), "CREATE TABLE t (v " + type + ")"));
    Loader.Result result = load(text, url);
    if (message == null) {
      assertQuiet(result, rows);
    } else {
      assertThat(result.messages()).contains(message);
      assertThat(result.rows()).isEqualTo(requireNonNullElse(rows, ""));
    }
  }
}
