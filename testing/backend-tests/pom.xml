<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.hornbridge</groupId>
    <artifactId>hornbridge</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>hornbridge-backend-tests</artifactId>
  <description>The contract that every backend keeps, tested through JDBC.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <postgres.url/>
    <spark.test.home/>
  </properties>

  <dependencies>
    <!-- A profile's dependencies come later, so the versions that Spark needs are named first. -->
    <dependency>
      <groupId>org.codehaus.janino</groupId>
      <artifactId>janino</artifactId>
      <version>3.1.9</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.codehaus.janino</groupId>
      <artifactId>commons-compiler</artifactId>
      <version>3.1.9</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.hornbridge</groupId>
      <artifactId>hornbridge-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.hornbridge</groupId>
      <artifactId>hornbridge-driver</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>-Xmx2g -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m @${maven.multiModuleProjectDirectory}/cli/src/dist/bin/spark.options</argLine>
          <systemPropertyVariables>
            <postgres.url>${postgres.url}</postgres.url>
            <spark.test.home>${spark.test.home}</spark.test.home>
          </systemPropertyVariables>
          <environmentVariables>
            <SPARK_HOME>${spark.test.home}</SPARK_HOME>
            <SPARK_SCALA_VERSION>2.13</SPARK_SCALA_VERSION>
            <SPARK_LOCAL_IP>127.0.0.1</SPARK_LOCAL_IP>
          </environmentVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>postgres</id>
      <properties>
        <!-- A server on which this role may create databases and roles. -->
        <postgres.url>jdbc:postgresql://localhost/postgres?user=postgres</postgres.url>
      </properties>
    </profile>
    <profile>
      <id>spark</id>
      <properties>
        <spark.test.home>${maven.multiModuleProjectDirectory}/spark-backend/target/spark</spark.test.home>
      </properties>
      <dependencies>
        <dependency>
          <groupId>org.hornbridge</groupId>
          <artifactId>hornbridge-spark-backend</artifactId>
          <version>${project.version}</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
