//! The definitions of the message types, which a recording carries so that any reader can decode it.

macro_rules! ours {
    ($package:literal, $name:literal) => {
        (
            concat!($package, "/", $name),
            include_str!(concat!("../../../msg_configs/", $package, "/msg/", $name, ".msg")),
        )
    };
}

/// The types that the project declares, and the fields of the standard ones as of Jazzy.
const TYPES: &[(&str, &str)] = &[
    ours!("ackermann_msgs", "AckermannDrive"),
    ours!("ackermann_msgs", "AckermannDriveStamped"),
    ours!("crowdloop_msgs", "TrackedObstacle"),
    ours!("crowdloop_msgs", "TrackedObstacles"),
    ours!("people_msgs", "People"),
    ours!("people_msgs", "Person"),
    ours!("tf2_msgs", "TFMessage"),
    ("builtin_interfaces/Duration", "int32 sec\nuint32 nanosec"),
    ("builtin_interfaces/Time", "int32 sec\nuint32 nanosec"),
    ("geometry_msgs/Point", "float64 x\nfloat64 y\nfloat64 z"),
    ("geometry_msgs/Pose", "Point position\nQuaternion orientation"),
    ("geometry_msgs/PoseStamped", "std_msgs/Header header\nPose pose"),
    ("geometry_msgs/PoseWithCovariance", "Pose pose\nfloat64[36] covariance"),
    ("geometry_msgs/Quaternion", "float64 x\nfloat64 y\nfloat64 z\nfloat64 w"),
    ("geometry_msgs/Transform", "Vector3 translation\nQuaternion rotation"),
    ("geometry_msgs/TransformStamped", "std_msgs/Header header\nstring child_frame_id\nTransform transform"),
    ("geometry_msgs/Twist", "Vector3 linear\nVector3 angular"),
    ("geometry_msgs/TwistWithCovariance", "Twist twist\nfloat64[36] covariance"),
    ("geometry_msgs/Vector3", "float64 x\nfloat64 y\nfloat64 z"),
    (
        "nav_msgs/MapMetaData",
        "builtin_interfaces/Time map_load_time\nfloat32 resolution\nuint32 width\nuint32 height\n\
         geometry_msgs/Pose origin",
    ),
    ("nav_msgs/OccupancyGrid", "std_msgs/Header header\nMapMetaData info\nint8[] data"),
    (
        "nav_msgs/Odometry",
        "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/PoseWithCovariance pose\n\
         geometry_msgs/TwistWithCovariance twist",
    ),
    ("nav_msgs/Path", "std_msgs/Header header\ngeometry_msgs/PoseStamped[] poses"),
    ("rosgraph_msgs/Clock", "builtin_interfaces/Time clock"),
    ("sensor_msgs/CompressedImage", "std_msgs/Header header\nstring format\nuint8[] data"),
    (
        "sensor_msgs/LaserScan",
        "std_msgs/Header header\nfloat32 angle_min\nfloat32 angle_max\nfloat32 angle_increment\n\
         float32 time_increment\nfloat32 scan_time\nfloat32 range_min\nfloat32 range_max\nfloat32[] ranges\n\
         float32[] intensities",
    ),
    ("std_msgs/ColorRGBA", "float32 r\nfloat32 g\nfloat32 b\nfloat32 a"),
    ("std_msgs/Header", "builtin_interfaces/Time stamp\nstring frame_id"),
    (
        "visualization_msgs/Marker",
        "std_msgs/Header header\nstring ns\nint32 id\nint32 type\nint32 action\ngeometry_msgs/Pose pose\n\
         geometry_msgs/Vector3 scale\nstd_msgs/ColorRGBA color\nbuiltin_interfaces/Duration lifetime\n\
         bool frame_locked\ngeometry_msgs/Point[] points\nstd_msgs/ColorRGBA[] colors\nstring texture_resource\n\
         sensor_msgs/CompressedImage texture\nUVCoordinate[] uv_coordinates\nstring text\nstring mesh_resource\n\
         MeshFile mesh_file\nbool mesh_use_embedded_materials",
    ),
    ("visualization_msgs/MarkerArray", "Marker[] markers"),
    ("visualization_msgs/MeshFile", "string filename\nuint8[] data"),
    ("visualization_msgs/UVCoordinate", "float32 u\nfloat32 v"),
];

/// The definition of `package/Name` followed by those of all that it contains, in MCAP's `ros2msg` form.
pub fn definition(name: &str) -> String {
    let find = |name: &str| TYPES.iter().find(|(known, _)| *known == name);
    let mut needed: Vec<_> = find(name).into_iter().collect();
    let mut text = String::new();
    for index in 0.. {
        let Some((name, fields)) = needed.get(index).copied() else { break };
        if index > 0 {
            text += &format!("{}\nMSG: {name}\n", "=".repeat(80));
        }
        text += &format!("{}\n", fields.trim_end());
        let package = name.split('/').next().unwrap_or_default();
        for word in fields.lines().filter_map(|line| line.split([' ', '[']).next()) {
            let part = find(word).or_else(|| find(&format!("{package}/{word}")));
            needed.extend(part.filter(|part| !needed.contains(part)));
        }
    }
    text
}
