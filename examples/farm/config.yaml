# 27 turbines in three rows, like Teesside's, at NOAA's buoy 44014 off Virginia. Put the buoy's
# yearly files of standard meteorological data, 44014h2014.txt to 44014h2018.txt, beside this one.
name: three-rows
site: {records: ["*44014h201[4-8].txt*"], wind_height: 4.0}
farm: {layout: layout.csv, simulate: most_affected}
design: {accuracy: 0.05}
