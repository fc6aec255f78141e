@echo off
rem Starts the command line. JAVA_OPTS goes to Java, and HORNBRIDGE_CLASSPATH adds jars.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "JARS=%~dp0..\lib\*"
if defined HORNBRIDGE_CLASSPATH set "JARS=%JARS%;%HORNBRIDGE_CLASSPATH%"
"%JAVA%" -XX:MaxRAMPercentage=60 --enable-native-access=ALL-UNNAMED %JAVA_OPTS% -cp "%JARS%" org.hornbridge.cli.Main %*
exit /b %ERRORLEVEL%
