package org.hornbridge.examples;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** Decides who may open a document, in an application that pools its connections. */
public final class AccessControl implements AutoCloseable {
  private final HikariDataSource pool = new HikariDataSource();

  public AccessControl(String url) throws SQLException {
    pool.setJdbcUrl(url);
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(
          """
          CREATE TABLE IF NOT EXISTS member (who VARCHAR, team VARCHAR, PRIMARY KEY (who, team));
          CREATE TABLE IF NOT EXISTS inside (item VARCHAR PRIMARY KEY, folder VARCHAR);
          CREATE TABLE IF NOT EXISTS permit (team VARCHAR, item VARCHAR, allowed BOOLEAN);

          CREATE OR REPLACE RULES access AS $$
            belongs(Who, Team) :- member(Who, Team).
            belongs(Who, Outer) :- belongs(Who, Team), member(Team, Outer).

            ruling(Who, Item, Allowed) :- belongs(Who, Team), permit(Team, Item, Allowed).
            ruling(Who, Item, Allowed) :- ruling(Who, Folder, Allowed), inside(Item, Folder).

            % A denial anywhere above an item wins.
            may_open(Who, Item) :- ruling(Who, Item, true), not ruling(Who, Item, false).
          $$
          """);
    }
  }

  /** Runs a write, in SQL or in Datalog. */
  public void change(String text) throws SQLException {
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement()) {
      statement.executeUpdate(text);
    }
  }

  public boolean mayOpen(String who, String item) throws SQLException {
    try (Connection connection = pool.getConnection();
        PreparedStatement ask = connection.prepareStatement("?- may_open(?, ?).")) {
      ask.setString(1, who);
      ask.setString(2, item);
      try (ResultSet answer = ask.executeQuery()) {
        return answer.next() && answer.getBoolean(1);
      }
    }
  }

  @Override
  public void close() {
    pool.close();
  }
}
