"""One survey in three formats."""

CAMTRAP = {
    "observations.csv": "observationID,deploymentID,mediaID,eventID,observationLevel,"
    "observationType,scientificName,count\n"
    "1,d1,,e1,event,animal,Bos alba,2\n2,d1,m1,e1,media,animal,Bos alba,2\n"
    "3,d1,,e2,event,blank,,\n4,d2,m2,e3,media,animal,Bos alba,1\n"
    "5,d2,m3,e3,media,animal,Bos alba,1\n"
    "6,d2,m3,e3,media,animal,Bos alba,2\n7,d1,,e4,event,animal,Bos alba,\n",
    "deployments.csv": "deploymentID,locationName,latitude,longitude\n"
    "d1,Ford,-5,20\nd2,Ford,-5,20\nd3,Ridge,-5.1,20.1\n",
    "media.csv": "mediaID,deploymentID\nm1,d1\n",
    "datapackage.json": "{}",
}
INSIGHTS = {
    "images_1.csv": "project_id,deployment_id,image_id,location,is_blank,genus,species,common_name,"
    "number_of_objects\n1,d1,a,gs://a,0,Bos,alba,White Ox,3\n1,d1,b,gs://b,1,,,Blank,1\n",
    "images_2.csv": "project_id,deployment_id,image_id,location,is_blank,genus,species,common_name,"
    "number_of_objects\n1,d2,c,gs://c,0,Bos,alba,White Ox,3\n1,d2,d,gs://d,0,Ardea,alba,Egret,9\n",
    "deployments.csv": "project_id,deployment_id,placename,longitude,latitude\n"
    "1,d1,Ford,20,-5\n1,d2,Ford,20,-5\n1,d3,Ridge,20.1,-5.1\n",
    "cameras.csv": "camera_id\n1\n",
}
TERM = '<field index="{}" term="http://rs.tdwg.org/dwc/terms/{}"/>'
ARCHIVE = {
    "meta.xml": '<archive xmlns="http://rs.tdwg.org/dwc/text/">'
    r'<core fieldsTerminatedBy="\t" fieldsEnclosedBy="" '
    'rowType="http://rs.tdwg.org/dwc/terms/Event">'
    '<files><location>visits.txt</location></files><id index="0"/>'
    + TERM.format(1, "decimalLongitude")
    + TERM.format(2, "decimalLatitude")
    + r'</core><extension fieldsTerminatedBy="\t" fieldsEnclosedBy="" ignoreHeaderLines="1" '
    'rowType="http://rs.tdwg.org/dwc/terms/Occurrence"><files><location>seen.txt</location></files>'
    '<coreid index="0"/>'
    + "".join(
        TERM.format(*pair)
        for pair in enumerate(
            ["scientificName", "individualCount", "occurrenceStatus", "habitat"], 1
        )
    )
    + "</extension></archive>",
    "visits.txt": "d1\t20\t-5\nd2\t20\t-5\nd3\t20.1\t-5.1\n",
    "seen.txt": 'a\tb\tc\td\te\nd1\tBos alba L., 1758\t3\tpresent\t"wet\n'
    "d2\tBos alba\t2\tpresent\t\nd2\tBos alba minor\t\tpresent\t\nd2\tBos alba\t\tabsent\t\n",
}
