<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network">
 <networkStructure>
  <nodes coordinatesType="pixel">
   <node id="A"><coordinates><x>0</x><y>0</y></coordinates></node>
   <node id="B"><coordinates><x>30</x><y>40</y></coordinates></node>
  </nodes>
  <links><link id="L1"><source>A</source><target>B</target></link></links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>A</source><target>B</target><demandValue>2</demandValue></demand>
  <demand id="D2"><source>B</source><target>A</target><demandValue>3</demandValue></demand>
 </demands>
</network>
