<?xml version="1.0" encoding="UTF-8"?>
<dds xmlns="http://www.omg.org/spec/DDS-XML">
  <qos_library name="Lab">
    <qos_profile name="Commands" is_default_qos="true">
      <topic_qos>
        <history><kind>KEEP_LAST_HISTORY_QOS</kind><depth>8</depth></history>
      </topic_qos>
      <publisher_qos><partition><name><element>lab</element></name></partition></publisher_qos>
      <subscriber_qos><partition><name><element>l*</element></name></partition></subscriber_qos>
    </qos_profile>
    <qos_profile name="Images" base_name="Commands">
      <datawriter_qos>
        <history><depth>2</depth></history>
        <lifespan><duration><sec>1</sec><nanosec>500000000</nanosec></duration></lifespan>
      </datawriter_qos>
    </qos_profile>
  </qos_library>
</dds>
